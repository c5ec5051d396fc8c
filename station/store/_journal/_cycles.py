"""What the bench writes: the start of a cycle, and its end."""

from sqlalchemy import Connection, bindparam, func, select

from station.lots import could_change, usual_disposition
from station.model import (
    ConflictError,
    Cycle,
    Evidence,
    Finished,
    Flag,
    Job,
    Kind,
    LotState,
    Message,
    Outcome,
    Record,
    StandardSigned,
    Started,
    Suspected,
    ToolRecalled,
    Verdict,
    say,
)
from station.store._journal._chain import Journal, Writer
from station.store._journal._damage import Damage
from station.store._journal._entry import unpack
from station.store._lots._recalls import RECORDS_PER_ENTRY, recall_blocker
from station.store._projections._cycle_rows import has_failed
from station.store._projections._lot_rows import lot_row
from station.store._projections._zero_rows import back_to_the_zero_in_use
from station.store._queries._filter import Filter
from station.store._queries._records import LATER, RECORDS, record_of
from station.store._sql._tables import journal, records

_STORED = select(records).where(records.c.id == bindparam("id"))


class Cycles:
    def __init__(self, log: Journal, damage: Damage) -> None:
        self._journal, self._database, self._damage = log, log.database, damage

    def start(self, cycle: Cycle) -> None:
        with self._journal.writing() as writer:
            self._damage.look_at_the_end(writer)
            # Inside the transaction, so that no part slips past a closing or a recall.
            if cycle.kind is not Kind.ZERO:
                holds = _holds(writer.connection, cycle.station, cycle.job)
                if holds:
                    raise ConflictError(*holds)
            writer.append(Started(cycle=cycle), cycle.operator)

    def finish(self, cycle: Cycle, evidence: Evidence, verdict: Verdict) -> Record | None:
        """Store a cycle's end, unless it is stored. Gives its record; None if it never started."""
        with self._journal.writing() as writer:
            self._damage.look_at_the_end(writer)
            progress = writer.connection.execute(_STORED, {"id": cycle.id}).first()
            if progress is None:
                return None
            if progress.finish is not None:
                stored = writer.connection.execute(RECORDS.where(records.c.id == cycle.id))
                return record_of(stored.one())
            corrected = cycle.serial if cycle.serial != progress.serial else None
            strokes = sum(len(result.strokes) for result in evidence.takes)
            ending = Finished(record=cycle.id, verdict=verdict, serial=corrected, strokes=strokes)
            writer.append(ending, cycle.operator, evidence)
            if verdict.zero and Flag.DRIFTED not in verdict.flags:
                _suspect_parts(writer, cycle, verdict)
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
                first=row.counts and row.attempt == 1,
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

    def last_check(self) -> tuple[object, ...]:
        """A value that changes whenever a check standard is read, signed or recalled."""
        read = select(records.c.finish).where(records.c.kind == Kind.VERIFICATION.value)
        queries = [read.order_by(records.c.number.desc()).limit(1)]
        for kind in (StandardSigned.kind, ToolRecalled.kind):
            queries.append(select(func.max(journal.c.number)).where(journal.c.kind == kind))
        with self._database.reading() as connection:
            return tuple(map(connection.scalar, queries))

    def last_tooling(self) -> str | None:
        """What was last zeroed on this bench."""
        mine = (records.c.kind == Kind.ZERO.value, records.c.station + "" == self._journal.station)
        query = select(records.c.tooling).where(*mine).order_by(records.c.number.desc()).limit(1)
        return self._database.scalar(query)

    def was_checked(self, zero: Record) -> bool:
        """Whether another lot's zero has closed the bracket of this one."""
        usable = Filter(kind=Kind.ZERO, outcome=Outcome.PASS, zero=zero.id).clauses()
        query = select(records.c.marks).where(*usable, records.c.number > zero.number).limit(1)
        return any(Flag.DRIFTED not in (marks or "") for marks in self._database.values(query))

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


def _suspect_parts(writer: Writer, cycle: Cycle, verdict: Verdict) -> None:
    """Flag the parts that a zero puts in doubt, for other programs, and a study's strokes."""
    if not (verdict.bias and any(verdict.bias) and cycle.zero):
        return
    in_use = back_to_the_zero_in_use(writer.connection, cycle.zero.record)[-1]
    on_it = Filter(kind=None, lot=in_use.lot, zero=in_use.id, judged=True)
    query = select(records).where(*on_it.clauses()).order_by(records.c.number)
    has_moved = any(each.name == "drift" and not each.conforms for each in verdict.characteristics)
    ids = []
    for row in writer.connection.execute(query):
        if row.kind == Kind.PART:
            ids += [row.id] if could_change(row, verdict.bias) else []
        elif row.kind == Kind.STUDY and has_moved:
            ids.append(row.id)
    for start in range(0, len(ids), RECORDS_PER_ENTRY):
        some = tuple(ids[start : start + RECORDS_PER_ENTRY])
        writer.append(Suspected(check=cycle.id, records=some), cycle.operator)
