"""What the bench writes: the start of a cycle, and its end."""

from collections.abc import Sequence

from sqlalchemy import Connection, bindparam, func, select

from station.lots import discredited_at_once, usual_disposition
from station.model import (
    ConflictError,
    Cycle,
    Evidence,
    Finished,
    Flag,
    Job,
    JobChosen,
    Kind,
    LotState,
    Message,
    Outcome,
    Record,
    Started,
    Suspected,
    Verdict,
    say,
)
from station.store._journal._chain import Journal, Writer
from station.store._journal._entry import unpack
from station.store._lots._recalls import RECORDS_PER_ENTRY, recall_blocker
from station.store._projections._cycle_rows import JUDGED, has_failed
from station.store._projections._lot_rows import lot_row
from station.store._projections._zero_rows import chains_of
from station.store._queries._filter import Filter
from station.store._queries._histories import NOW
from station.store._queries._records import LATER, RECORDS, record_of
from station.store._sql._tables import journal, records

_STORED = select(records).where(records.c.id == bindparam("id"))


class Cycles:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def start(self, cycle: Cycle) -> None:
        with self._journal.writing() as writer:
            # Inside the transaction, so that no part slips past a closing or a recall.
            if cycle.kind is not Kind.ZERO:
                holds = _holds(writer.connection, cycle.station, cycle.job)
                if holds:
                    raise ConflictError(*holds)
            writer.append(Started(cycle=cycle), cycle.operator)

    def finish(self, cycle: Cycle, evidence: Evidence, verdict: Verdict) -> Record | None:
        """Store a cycle's end, unless it is stored. Gives its record; None if it never started."""
        with self._journal.writing() as writer:
            progress = writer.connection.execute(_STORED, {"id": cycle.id}).first()
            if progress is None:
                return None
            if progress.finish is not None:
                stored = writer.connection.execute(RECORDS.where(records.c.id == cycle.id))
                return record_of(stored.one())
            writer.append(Finished(record=cycle.id, verdict=verdict), cycle.operator, evidence)
            if Flag.DRIFTED in verdict.flags:
                _suspect_parts(writer, cycle)
            row = writer.connection.execute(_STORED, {"id": cycle.id}).one()
            disposition = usual_disposition(verdict.outcome, counts=row.counts)
            passed_retest = row.attempt > 1 and verdict.outcome is Outcome.PASS
            overturns = passed_retest and has_failed(writer.connection, row._mapping)
            later = {column.name: row._mapping[column] for column in (records.c.number, *LATER)}
            return Record(
                cycle=cycle,
                verdict=verdict,
                disposition=disposition,
                after_a_fail=overturns,
                **later,
            )

    def holds(self, job: Job) -> list[Message]:
        """The reasons why this job may not measure a part now."""
        with self._database.reading() as connection:
            return _holds(connection, self._journal.station, job)

    def unfinished(self) -> list[Cycle]:
        query = (
            select(journal.c.body)
            .join_from(records, journal, records.c.number == journal.c.number)
            .where(records.c.outcome.is_(None), records.c.station == self._journal.station)
        )
        return [unpack(Started, body).cycle for body in self._database.values(query)]

    def by_key(self, key: str) -> Record | None:
        query = RECORDS.where(records.c.station == self._journal.station, records.c.key == key)
        rows = self._database.rows(query)
        return record_of(rows[0]) if rows else None

    def last_tooling(self) -> str | None:
        """What was last zeroed on this bench."""
        mine = (records.c.kind == Kind.ZERO.value, records.c.station + "" == self._journal.station)
        query = select(records.c.tooling).where(*mine).order_by(records.c.number.desc()).limit(1)
        return self._database.scalar(query)

    def zeroed_since_the_job_was_chosen(self) -> bool:
        station = self._journal.station
        choices = (journal.c.kind == JobChosen.kind, journal.c.station + "" == station)
        chosen = select(func.max(journal.c.number)).where(*choices).scalar_subquery()
        usable = Filter(kind=Kind.ZERO, station=station, outcome=Outcome.PASS).clauses()
        query = select(records.c.number).where(*usable, records.c.number > chosen).limit(1)
        return self._database.scalar(query) is not None

    def served(self, zeros: Sequence[Record]) -> set[str]:
        """The ids of those zeros after which this bench's next cycle was not another zero."""
        later = records.alias("later")
        kind = (
            select(later.c.kind)
            .where(later.c.station == self._journal.station, later.c.number > records.c.number)
            .order_by(later.c.number)
            .limit(1)
            .scalar_subquery()
        )
        query = select(records.c.id).where(
            records.c.number.in_([zero.number for zero in zeros]), kind != Kind.ZERO.value
        )
        return set(self._database.values(query))

    def last_zero(self, job: Job) -> Record | None:
        """The last usable zero of this lot, recipe and tooling, in any of their versions."""
        query = RECORDS.where(
            records.c.lot == job.lot,
            records.c.station == self._journal.station,
            records.c.recipe == job.recipe.id,
            records.c.tooling == (job.tooling.id if job.tooling else None),
            records.c.kind == Kind.ZERO.value,
            records.c.outcome == Outcome.PASS.value,
        )
        rows = self._database.rows(query.order_by(records.c.number.desc()).limit(1))
        return record_of(rows[0]) if rows else None


def _holds(connection: Connection, station: str, job: Job) -> list[Message]:
    holds = [recall_blocker(connection, station, tool) for tool in job.tools]
    lot = lot_row(connection, station, job.lot)
    if lot and lot.state != LotState.OPEN:
        holds.append(
            say("lot_closed", "The lot {lot} takes no more parts. Choose another lot.", lot=job.lot)
        )
    return [hold for hold in holds if hold]


def _suspect_parts(writer: Writer, cycle: Cycle) -> None:
    zeros = chains_of(writer.connection, {cycle.id}, NOW)
    wrong = discredited_at_once(zeros[cycle.id], zeros)
    query = select(records.c.id, records.c.zero).where(
        records.c.lot.in_({zero.lot for zero in wrong}), records.c.kind != Kind.ZERO.value, JUDGED
    )
    rows = writer.connection.execute(query.order_by(records.c.number))
    wrong_ids = {zero.id for zero in wrong}
    ids = tuple(row.id for row in rows if row.zero in wrong_ids)
    for start in range(0, len(ids), RECORDS_PER_ENTRY):
        some = ids[start : start + RECORDS_PER_ENTRY]
        writer.append(Suspected(check=cycle.id, records=some), cycle.operator)
