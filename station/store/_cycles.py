"""What the bench writes: the start of a cycle, and its end."""

from sqlalchemy import bindparam, select

from station.model import (
    Cycle,
    Evidence,
    Finished,
    Flag,
    Job,
    Kind,
    Outcome,
    Record,
    Started,
    Suspected,
    Verdict,
)
from station.store._entry import unpack
from station.store._journal import Journal, Writer
from station.store._records import JUDGED, RECORDS, record_of
from station.store._tables import journal, records

_PROGRESS = select(records.c.number, records.c.finish).where(records.c.id == bindparam("id"))


class Cycles:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def start(self, cycle: Cycle) -> None:
        self._journal.append(Started(cycle=cycle), cycle.operator)

    def finish(self, cycle: Cycle, evidence: Evidence, verdict: Verdict) -> Record | None:
        """End a cycle once; asked again, give what was stored. None if it never started."""
        with self._journal.writing() as writer:
            progress = writer.connection.execute(_PROGRESS, {"id": cycle.id}).first()
            if progress is None:
                return None
            if progress.finish is not None:
                stored = writer.connection.execute(RECORDS.where(records.c.id == cycle.id))
                return record_of(stored.one())
            writer.append(Finished(record=cycle.id, verdict=verdict), cycle.operator, evidence)
            if Flag.DRIFTED in verdict.flags:
                _suspect_parts(writer, cycle)
            return Record(number=progress.number, cycle=cycle, verdict=verdict)

    def unfinished(self) -> list[Cycle]:
        query = (
            select(journal.c.body)
            .join_from(records, journal, records.c.number == journal.c.number)
            .where(records.c.outcome.is_(None), records.c.station == self._journal.station)
        )
        with self._database.reading() as connection:
            return [unpack(Started, body).cycle for body in connection.scalars(query)]

    def by_key(self, key: str) -> Record | None:
        query = RECORDS.where(records.c.station == self._journal.station, records.c.key == key)
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return record_of(row) if row else None

    def last_zero(self, job: Job) -> Record | None:
        """The last usable zero of this lot, recipe and tooling, in any of their versions."""
        query = RECORDS.where(
            records.c.lot == job.lot,
            records.c.station == self._journal.station,
            records.c.recipe == job.recipe.id,
            records.c.tooling == (job.tooling and job.tooling.id),
            records.c.kind == Kind.ZERO.value,
            records.c.outcome == Outcome.PASS.value,
        )
        with self._database.reading() as connection:
            row = connection.execute(query.order_by(records.c.number.desc()).limit(1)).first()
        return record_of(row) if row else None


def _suspect_parts(writer: Writer, check: Cycle) -> None:
    query = select(records.c.id).where(
        records.c.lot == check.job.lot,
        records.c.zero == (check.zero and check.zero.record),
        records.c.kind != Kind.ZERO.value,
        JUDGED,
    )
    if ids := tuple(writer.connection.scalars(query.order_by(records.c.number))):
        writer.append(Suspected(check=check.id, records=ids), check.operator)
