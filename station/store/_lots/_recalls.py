"""Recalls of tooling, and the records that they flag."""

from datetime import date

from sqlalchemy import ColumnElement, Connection, Select, func, select

from station.lots import is_stopped
from station.model import (
    CHECK_STANDARD,
    DEVICE_KINDS,
    DocumentKind,
    Message,
    Subject,
    SubjectKind,
    Suspected,
    ToolRecalled,
    Version,
    say,
)
from station.store._journal._chain import Journal, entries_of
from station.store._plant._set_up import covered_by
from station.store._projections._cycle_rows import DAY_MS, JUDGED, milliseconds
from station.store._projections._lot_rows import with_tool
from station.store._projections._plant_rows import followers_of
from station.store._queries._filter import Filter
from station.store._setup._versions import versions_in, versions_of
from station.store._sql._tables import documents, jobs, records, taken

RECORDS_PER_ENTRY = 500


class Recalls:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def touched(self, tooling: Version, since: date) -> dict[tuple[str, str], int]:
        """How many records that version or an earlier one gave from that day on, by bench and lot.

        A plant counts those of its benches.
        """
        found: dict[tuple[str, str], int] = {}
        for station, reached in self._reached(tooling):
            judged = self._judged_with(station, reached, since)
            query = select(records.c.lot, func.count()).where(*judged).group_by(records.c.lot)
            rows = self._database.rows(query.order_by(func.min(records.c.number)))
            found |= {(station, lot): count for lot, count in rows}
        return found

    def was_used(self, tooling: Version) -> bool:
        """Whether any job had that version or a later one."""
        copies = select(taken.c.station, func.min(documents.c.version)).where(
            taken.c.entry == documents.c.entry,
            taken.c.shelf == SubjectKind.TOOLING.value,
            taken.c.name == tooling.id,
            taken.c.version >= tooling.version,
        )
        with self._database.reading() as connection:
            followers = followers_of(connection, self._journal.station)
            theirs = copies.where(taken.c.station.in_(followers)).group_by(taken.c.station)
            first = connection.execute(theirs).all()
            return any(
                connection.scalar(_jobs(station, with_tool(tooling.id, least=least)))
                for station, least in ((self._journal.station, tooling.version), *first)
            )

    def enter(self, recall: ToolRecalled, actor: str) -> int:
        """Enter a recall and flag its records. Gives how many records it touches."""
        self._journal.append(recall, actor)
        self.flag(recall, actor)
        return sum(self.touched(recall.tooling, recall.since).values())

    def flag(self, recall: ToolRecalled, actor: str) -> None:
        """Mark this bench's records as suspect, in batches, so that the bench can keep working."""
        judged = self._judged_with(self._journal.station, recall.tooling, recall.since)
        query = select(records.c.number, records.c.id).where(*judged)
        query = query.order_by(records.c.number).limit(RECORDS_PER_ENTRY)
        last = 0
        while True:
            with self._journal.writing() as writer:
                rows = writer.connection.execute(query.where(records.c.number > last)).all()
                if not rows:
                    return
                ids = tuple(row.id for row in rows)
                writer.append(Suspected(tooling=recall.tooling.id, records=ids), actor)
            last = rows[-1].number

    def stops(self, tooling: Version) -> bool:
        with self._database.reading() as connection:
            return recall_blocker(connection, self._journal.station, tooling) is not None

    def _reached(self, tooling: Version) -> list[tuple[str, Version]]:
        """Here and at each of its benches, the last version that a recall of this one covers."""
        here = self._journal.station
        subject = Subject(SubjectKind.TOOLING, tooling.id)
        reached = [(here, tooling)]
        with self._database.reading() as connection:
            offered = [entry.handed_down() for entry in versions_in(connection, here, subject)]
            at = self._journal.clock()
            for bench in followers_of(connection, here):
                events = [entry.event for entry in versions_in(connection, bench, subject)]
                version = covered_by(tooling.version, offered, events, at)
                if version:
                    reached.append((bench, version))
        return reached

    def _judged_with(
        self, station: str, tooling: Version, since: date
    ) -> list[ColumnElement[bool]]:
        """Clauses for the tool's records from that day's first on, by order and not by date."""
        dated = Filter(kind=None, station=station, since=since).clauses()
        query = select(records.c.number).where(*dated).order_by(records.c.number).limit(1)
        with self._database.reading() as connection:
            first = connection.scalar(query)
            entered = versions_of(connection, station, DocumentKind.TOOLING, tooling.id)[-1]
        # Records are indexed by their tooling; a device has judged nearly all of them anyway.
        is_device = entered.content["kind"] in (*DEVICE_KINDS, CHECK_STANDARD)
        wanted = Filter(station=station, tooling=None if is_device else tooling.id)
        # A record that is dated before its tool existed may be of any day.
        later = records.c.started_ms < milliseconds(entered.at) - DAY_MS
        if first:
            later |= records.c.number >= first
        its_jobs = records.c.job.in_(_jobs(station, with_tool(tooling.id, most=tooling.version)))
        return [*wanted.clauses(), later, its_jobs, JUDGED | records.c.outcome.is_(None)]


def _jobs(station: str, which: ColumnElement[bool]) -> Select[int]:
    return select(jobs.c.entry).where(jobs.c.station == station, which)


def recall_blocker(connection: Connection, station: str, tooling: Version) -> Message | None:
    entered = entries_of(connection, ToolRecalled, station)
    recalls = [recall for _, recall in entered if recall.tooling.id == tooling.id]
    if not recalls:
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
