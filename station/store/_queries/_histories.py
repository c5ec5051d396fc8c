"""Reads all that bears on a lot, as it stood before a given entry."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from time import sleep
from typing import Any

from sqlalchemy import Connection, Result, Select, bindparam, case, select

from station.lots import AuditEvent, Gap, History, Measurement, Setting, Verification, moment
from station.model import (
    BaselineFrozen,
    BenchChanged,
    Decided,
    Finished,
    Followed,
    Job,
    JobChosen,
    Kind,
    LotChanged,
    Outcome,
    Purpose,
    Retired,
    Salvaged,
    StandardSigned,
    Started,
    StudyClosed,
    StudyOpened,
    Subject,
    SubjectKind,
    ToolRecalled,
)
from station.store._journal._chain import entries_of
from station.store._journal._entry import Entry, unpack
from station.store._plant._plants_word import as_the_plant_said
from station.store._projections._cycle_rows import JUDGED
from station.store._projections._lot_rows import lot_key
from station.store._projections._zero_rows import chains_of
from station.store._setup._versions import versions_in
from station.store._sql._file import as_stored
from station.store._sql._tables import (
    WITHOUT_EVIDENCE,
    job_devices,
    jobs,
    journal,
    lots,
    mentions,
    records,
    taken,
)

NOW = 2**62
_ROWS_AT_A_TIME, _PAUSE_S = 1000, 0.0001
_OF_THE_BENCH = (ToolRecalled, Retired, StudyOpened, StudyClosed, BaselineFrozen)
# The kinds of entry that a lot's history may have without their mentioning it.
OF_ANY_LOT = (*_OF_THE_BENCH, StandardSigned, Salvaged, BenchChanged, Followed)

_BEGUN = (
    records.c.lot == bindparam("lot"),
    records.c.station == bindparam("owner"),
    records.c.number < bindparam("until"),
)
_OUTCOME = case((records.c.finish < bindparam("until"), records.c.outcome))
_MEASUREMENTS = (
    select(*(_OUTCOME if name == "outcome" else records.c[name] for name in Measurement._fields))
    .where(*_BEGUN, records.c.kind == Kind.PART.value)
    .order_by(records.c.number)
)


def _measurements(rows: Result[Any]) -> list[Measurement]:
    """Read the rows with short pauses, in which other threads can run.

    SQLite's driver takes Python's lock back after each row, before a waiting thread wakes.
    Without the pauses, a large lot would hold the bench up until the frame's watchdog tripped.
    """
    measurements: list[Measurement] = []
    for batch in rows.partitions(_ROWS_AT_A_TIME):
        if measurements:
            sleep(_PAUSE_S)
        measurements += map(Measurement._make, batch)
    return measurements


@as_stored("a lot’s history")
def history_of(connection: Connection, lot: int, name: str, station: str, until: int) -> History:
    query = select(jobs).where(jobs.c.lot == lot, jobs.c.entry < until).order_by(jobs.c.entry)
    its_jobs = {
        row.entry: Job.model_validate_json(row.content) for row in connection.execute(query)
    }
    wanted = {"lot": name, "owner": station, "until": until}
    measurements = _measurements(connection.execute(_MEASUREMENTS, wanted))
    zeros = chains_of(connection, {result.zero for result in measurements if result.zero}, until)
    subjects = _subjects_of(its_jobs.values())
    entries: list[Entry] = []
    for subject in subjects:
        entries += versions_in(connection, station, subject)
    standards = {job.standard.id for job in its_jobs.values() if job.standard}
    verifications: list[Verification] = []
    for standard in sorted(standards):
        span = min(its_jobs), max((each.number for each in measurements), default=0)
        verifications += _verifications(connection, station, standard, span, until)
    for kind in (*_OF_THE_BENCH, StandardSigned) if standards else _OF_THE_BENCH:
        entries += [entry for entry, _ in entries_of(connection, kind, station)]
    events = _before(until, [*map(_audit_event, entries), *audit_events_on(connection, lot)])
    events = _before(until, as_the_plant_said(connection, station, subjects, events, until))
    verifications.sort(key=lambda each: each.number)
    checks = list(zeros.values()), verifications
    starts = (
        job_starts(connection, station, measurements[0].number, measurements[-1].number)
        if measurements
        else []
    )
    was_set_up = any(job.purpose is Purpose.SETUP for job in its_jobs.values())
    settings = _settings(connection, wanted) if was_set_up else []
    gaps = _gaps(connection, until)
    return History(station, name, its_jobs, measurements, *checks, events, gaps, starts, settings)


def _settings(connection: Connection, wanted: dict[str, Any]) -> list[Setting]:
    query = select(records).where(*_BEGUN, records.c.kind + "" == Kind.SETUP.value)
    rows = connection.execute(query.order_by(records.c.number), wanted)
    return [Setting(row.number, row.job, moment(row.started_ms, row.offset_min)) for row in rows]


def job_starts(connection: Connection, station: str, first: int, last: int) -> list[int]:
    """The entries between these two with which the station began or ended a job."""
    query = select(journal.c.number).where(
        journal.c.kind == JobChosen.kind,
        journal.c.station + "" == station,
        journal.c.number.between(first, last),
    )
    return list(connection.scalars(query.order_by(journal.c.number)))


def _gaps(connection: Connection, until: int) -> list[Gap]:
    """A bench's loss is none at a plant that has the entries."""
    gaps = []
    for entry, salvaged in entries_of(connection, Salvaged):
        for loss in salvaged.lost if entry.number < until else ():
            chain = journal.c.station == loss.station
            query = select(journal.c.seq, journal.c.number).where(chain, journal.c.seq >= loss.last)
            following = connection.execute(query.order_by(journal.c.seq).limit(1)).first()
            if not following or following.seq > loss.last:
                gaps.append(
                    Gap(following.number if following else entry.number, loss, entry.number)
                )
    return gaps


def _verifications(
    connection: Connection, station: str, standard: str, span: tuple[int, int], until: int
) -> list[Verification]:
    """Its readings from the start of the span to the first that is in control after its end."""
    first, last = span
    its_jobs = select(job_devices.c.job).where(job_devices.c.device == standard)
    readings = (
        records.c.kind == Kind.VERIFICATION.value,
        records.c.station + "" == station,
        (records.c.job + 0).in_(its_jobs),
        records.c.finish < until,
    )
    is_in = records.c.outcome == Outcome.PASS.value
    next_in = select(records.c.number).where(*readings, is_in, records.c.number > max(first, last))
    end = connection.scalar(next_in.order_by(records.c.number).limit(1)) or until
    start, finish = journal.alias("start"), journal.alias("finish")
    query = (
        select(records.c.number, start.c.body, finish.c.body)
        .join_from(records, start, start.c.number == records.c.number)
        .join(finish, finish.c.number == records.c.finish)
        .where(*readings, JUDGED, records.c.number.between(first, end))
    )
    return [
        Verification(number, unpack(Started, begun).cycle, unpack(Finished, ended).verdict)
        for number, begun, ended in connection.execute(query)
    ]


def _before(until: int, events: Iterable[AuditEvent[Any]]) -> list[AuditEvent[Any]]:
    earlier = [event for event in events if event.number < until]
    return sorted(earlier, key=lambda event: event.number)


def mentions_of(key: str) -> Select[Any]:
    """A query for the entries that mention a record's id or a `lot_key`, oldest first."""
    query = WITHOUT_EVIDENCE.join(mentions, mentions.c.entry == journal.c.number)
    return query.where(mentions.c.record == key).order_by(mentions.c.entry)


def audit_events_on(connection: Connection, lot: int) -> list[AuditEvent[Any]]:
    query = mentions_of(lot_key(lot))
    bench = connection.scalar(select(lots.c.station).where(lots.c.first == lot))
    return [_heard(connection, bench, Entry.of(row)) for row in connection.execute(query).all()]


def _heard(connection: Connection, bench: str | None, entry: Entry) -> AuditEvent[Any]:
    """The entry's audit event, with the bench's copy of it if another station made the decision."""
    if entry.station == bench or not isinstance(entry.event, Decided | LotChanged):
        return _audit_event(entry)
    copies = select(taken.c.entry).where(
        taken.c.source == entry.hash.hex(), taken.c.station == bench
    )
    return replace(_audit_event(entry), heard=connection.scalar(copies))


def _subjects_of(its_jobs: Collection[Job]) -> list[Subject]:
    subjects = {Subject(SubjectKind.RECIPE, job.recipe.id) for job in its_jobs}
    for job in its_jobs:
        subjects |= {Subject(SubjectKind.TOOLING, tool.id) for tool in job.tools}
    return sorted(subjects)


def _audit_event(entry: Entry) -> AuditEvent[Any]:
    """Convert an entry. A copy of a plant's entry keeps the original's key, actor and time."""
    origin = entry.event.origin
    if origin:
        said = (origin.actor, origin.at, entry.event)
        return AuditEvent(entry.number, origin.key, entry.station, *said, heard=entry.number)
    key = f"{entry.station}:{entry.seq}"
    return AuditEvent(entry.number, key, entry.station, entry.actor, entry.time, entry.event)
