"""Recalls of tooling, and the records that they flag."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, Connection, func, select

from station.lots import is_stopped
from station.model import DocumentKind, Message, Suspected, ToolRecalled, Version, say
from station.store._cycle_rows import DAY_MS, JUDGED, milliseconds
from station.store._documents import versions_of
from station.store._journal import Journal, entries_of
from station.store._records import Filter
from station.store._tables import jobs, records

RECORDS_PER_ENTRY = 500


class Recalls:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def touched(self, tooling: Version, since: date) -> dict[str, int]:
        """How many records of each lot that version or an earlier one gave, from that day on."""
        query = select(records.c.lot, func.count()).where(*self._judged_with(tooling, since))
        with self._database.reading() as connection:
            by_lot = query.group_by(records.c.lot).order_by(func.min(records.c.number))
            return {row[0]: row[1] for row in connection.execute(by_lot)}

    def was_used(self, tooling: Version) -> bool:
        """Whether any job had that version or a later one."""
        query = select(jobs.c.entry).where(*self._with(tooling.id))
        with self._database.reading() as connection:
            return bool(connection.scalar(query.where(jobs.c.tooling_version >= tooling.version)))

    def enter(self, recall: ToolRecalled, actor: str) -> int:
        """Flags what it judged in batches, so that the bench can go on. Gives how many records."""
        self._journal.append(recall, actor)
        judged = self._judged_with(recall.tooling, recall.since)
        query = select(records.c.number, records.c.id).where(*judged)
        query, last, total = query.order_by(records.c.number).limit(RECORDS_PER_ENTRY), 0, 0
        while True:
            with self._journal.writing() as writer:
                rows = writer.connection.execute(query.where(records.c.number > last)).all()
                if not rows:
                    return total
                ids = tuple(row.id for row in rows)
                writer.append(Suspected(tooling=recall.tooling.id, records=ids), actor)
            last, total = rows[-1].number, total + len(rows)

    def stops(self, tooling: Version) -> bool:
        with self._database.reading() as connection:
            return recall_blocker(connection, self._journal.station, tooling) is not None

    def _with(self, tooling: str) -> Sequence[ColumnElement[bool]]:
        return jobs.c.station == self._journal.station, jobs.c.tooling == tooling

    def _judged_with(self, tooling: Version, since: date) -> list[ColumnElement[bool]]:
        """By the journal's order: all after the first record of that day, whatever their dates."""
        station = self._journal.station
        wanted = Filter(station=station, tooling=tooling.id)
        dated = Filter(kind=None, station=station, since=since).clauses()
        query = select(records.c.number).where(*dated).order_by(records.c.number).limit(1)
        with self._database.reading() as connection:
            first = connection.scalar(query)
            entered = versions_of(connection, station, DocumentKind.TOOLING, tooling.id)[-1].at
        # A record that is dated before its tool existed may be of any day.
        later = records.c.started_ms < milliseconds(entered) - DAY_MS
        later = later | (records.c.number >= first) if first else later
        earlier = jobs.c.tooling_version <= tooling.version
        its_jobs = records.c.job.in_(select(jobs.c.entry).where(*self._with(tooling.id), earlier))
        return [*wanted.clauses(), later, its_jobs, JUDGED | records.c.outcome.is_(None)]


def recall_blocker(connection: Connection, station: str, tooling: Version | None) -> Message | None:
    entered = entries_of(connection, ToolRecalled, station) if tooling else ()
    recalls = [recall for _, recall in entered if tooling and recall.tooling.id == tooling.id]
    if not (tooling and recalls):
        return None
    versions = versions_of(connection, station, DocumentKind.TOOLING, tooling.id)
    if not any(is_stopped(tooling, versions, recall) for recall in recalls):
        return None
    if any(is_stopped(versions[0].ref, versions, recall) for recall in recalls):
        return say(
            "tooling_recalled",
            "{tooling} was found out of calibration. Take it to QA.",
            tooling=tooling.id,
        )
    return say(
        "tooling_recalled",
        "{tooling} has a new calibration, and the old one is recalled. Choose the job again.",
        tooling=tooling.id,
    )
