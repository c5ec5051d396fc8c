"""Reads all that bears on a lot, as it stood before a given entry."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from time import sleep
from typing import Any

from sqlalchemy import Connection, Result, bindparam, case, select

from station.lots import AuditEvent, History, Measurement
from station.model import (
    BaselineFrozen,
    Decided,
    Followed,
    Job,
    Kind,
    LotChanged,
    Retired,
    StudyClosed,
    StudyOpened,
    Subject,
    SubjectKind,
    ToolRecalled,
)
from station.store._journal._chain import WITHOUT_EVIDENCE, entries_of
from station.store._journal._entry import Entry
from station.store._projections._lot_rows import lot_key
from station.store._projections._zero_rows import chains_of
from station.store._replication._plants_word import as_the_plant_said
from station.store._setup._documents import versions_in
from station.store._sql._tables import jobs, journal, lots, mentions, records, taken

NOW = 2**62
_ROWS_AT_A_TIME, _PAUSE_S = 1000, 0.0001
_OF_THE_BENCH = (ToolRecalled, Retired, StudyOpened, StudyClosed, BaselineFrozen, Followed)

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
    """SQLite's driver takes Python's lock back after each row, before a waiting thread wakes.

    Without the pauses, a large lot would starve the bench until the frame's watchdog bit.
    """
    measurements: list[Measurement] = []
    for batch in rows.partitions(_ROWS_AT_A_TIME):
        if measurements:
            sleep(_PAUSE_S)
        measurements += map(Measurement._make, batch)
    return measurements


def history_of(connection: Connection, lot: int, name: str, station: str, until: int) -> History:
    query = select(jobs).where(jobs.c.lot == lot, jobs.c.entry < until).order_by(jobs.c.entry)
    its_jobs = {
        row.entry: Job.model_validate_json(row.content) for row in connection.execute(query)
    }
    wanted = {"lot": name, "owner": station, "until": until}
    measurements = _measurements(connection.execute(_MEASUREMENTS, wanted))
    zeros = chains_of(connection, {each.zero for each in measurements if each.zero}, until)
    named = _named(its_jobs.values())
    entries = [
        *(entry for subject in named for entry in versions_in(connection, station, subject)),
        *(entry for kind in _OF_THE_BENCH for entry, _ in entries_of(connection, kind, station)),
    ]
    audit_events = _before(until, [*map(_audit_event, entries), *audit_events_on(connection, lot)])
    audit_events = _before(
        until, as_the_plant_said(connection, station, lot, named, audit_events, until)
    )
    return History(station, name, its_jobs, measurements, list(zeros.values()), audit_events)


def _before(until: int, audit_events: Iterable[AuditEvent[Any]]) -> list[AuditEvent[Any]]:
    return sorted(
        (audit_event for audit_event in audit_events if audit_event.number < until),
        key=lambda audit_event: audit_event.number,
    )


def audit_events_on(connection: Connection, lot: int) -> list[AuditEvent[Any]]:
    query = WITHOUT_EVIDENCE.join(mentions, mentions.c.entry == journal.c.number)
    query = query.where(mentions.c.record == lot_key(lot)).order_by(mentions.c.entry)
    bench = connection.scalar(select(lots.c.station).where(lots.c.first == lot))
    return [_heard(connection, bench, Entry.of(row)) for row in connection.execute(query).all()]


def _heard(connection: Connection, bench: str | None, entry: Entry) -> AuditEvent[Any]:
    """Only another station's decision can have a copy, so no other is looked up."""
    if entry.station == bench or not isinstance(entry.event, Decided | LotChanged):
        return _audit_event(entry)
    copies = select(taken.c.entry).where(
        taken.c.source == entry.hash.hex(), taken.c.station == bench
    )
    return replace(_audit_event(entry), heard=connection.scalar(copies))


def _named(its_jobs: Collection[Job]) -> list[Subject]:
    recipes = {Subject(SubjectKind.RECIPE, job.recipe.id) for job in its_jobs}
    return sorted(
        recipes | {Subject(SubjectKind.TOOLING, x.id) for job in its_jobs for x in job.tools}
    )


def _audit_event(entry: Entry) -> AuditEvent[Any]:
    """A copy is the same deed as its original, by the same person at the same time."""
    if origin := entry.event.origin:
        said = (origin.actor, origin.at, entry.event)
        return AuditEvent(entry.number, origin.key, entry.station, *said, heard=entry.number)
    key = f"{entry.station}:{entry.seq}"
    return AuditEvent(entry.number, key, entry.station, entry.actor, entry.time, entry.event)
