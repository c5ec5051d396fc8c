"""Which records are wanted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, func, select, true

from station.lots import identity
from station.model import Decision, Disposition, Flag, Hours, Kind, LotState, Outcome, Purpose
from station.store._projections._cycle_rows import DAY_MS, JUDGED, milliseconds
from station.store._sql._tables import (
    days,
    dispositions,
    job_devices,
    job_traces,
    jobs,
    lots,
    records,
)

_Clause = ColumnElement[bool]
_named = records.alias("named")
_PENDING = records.c.number.in_(
    select(dispositions.c.record).where(dispositions.c.pending).correlate(None)
)
_SUSPECT = records.c.number.in_(
    select(dispositions.c.record)
    .where(dispositions.c.suspect)
    .correlate(None)
    .union_all(select(_named.c.number).where(_named.c.suspect))
)
_ESTABLISHING = func.coalesce(records.c.marks, "").contains(Flag.ESTABLISHING.value)
_marks = dispositions.alias("marks")
_later = jobs.alias("later")
_NO_END = 2**62
_CANCELLED = select(lots.c.first).where(lots.c.state == LotState.CANCELLED.value).correlate(None)
_NOT_CANCELLED = (records.c.job + 0).not_in(
    select(jobs.c.entry).where(jobs.c.lot.in_(_CANCELLED)).correlate(None)
)
# Unless the lot's evaluation says otherwise, a serial number's first verdict is its first result.
_FIRST = (
    JUDGED
    & _NOT_CANCELLED
    & func.coalesce(
        select(_marks.c.first).where(_marks.c.record == records.c.number).scalar_subquery(),
        (records.c.attempt == 1) & records.c.decision.is_distinct_from(Decision.VOID.value),
    )
)


@dataclass(frozen=True)
class Filter:
    """None matches all. The dates are this PC's, both included; `hours` are the bench's own.

    `disposition` works only in a query for whole records, and finds none that simply passed.
    `trace` is a field's name and its value, or None for the jobs that left it empty.
    """

    kind: Kind | None = Kind.PART
    station: str | None = None
    lot: str | None = None
    recipe: str | None = None
    tooling: str | None = None
    device: str | None = None
    operator: str | None = None
    serial: str | None = None
    outcome: Outcome | None = None
    suspect: bool | None = None
    pending: bool | None = None
    counts: bool | None = None
    first: bool | None = None
    judged: bool | None = None
    establishing: bool | None = None
    decision: Decision | None = None
    zero: str | None = None
    disposition: Disposition | None = None
    since: date | None = None
    until: date | None = None
    hours: Hours | None = None
    trace: tuple[str, str | None] | None = None
    purpose: Purpose | None = None
    check: str | None = None

    def clauses(self) -> Iterator[_Clause]:
        for name, wanted in vars(self).items():
            if wanted is None:
                continue
            yield _CLAUSES[name](wanted) if name in _CLAUSES else records.c[name] == wanted


def midnight(day: date, days_later: int = 0) -> int:
    # Beyond these years, some platforms cannot convert a local time.
    day = min(max(day, date(1971, 1, 1)), date(2999, 1, 1))
    return milliseconds(datetime.combine(day + timedelta(days_later), time()).astimezone())


def _since(day: date) -> _Clause:
    start = midnight(day)
    first = select(func.min(days.c.first)).where(days.c.day >= start // DAY_MS)
    return (records.c.started_ms >= start) & (records.c.number >= first.scalar_subquery())


def _until(day: date) -> _Clause:
    end = midnight(day, days_later=1)
    last = select(func.max(days.c.last)).where(days.c.day <= end // DAY_MS)
    return (records.c.started_ms < end) & (records.c.number <= last.scalar_subquery())


def _within(hours: Hours) -> _Clause:
    minute = (records.c.started_ms // 60_000 + records.c.offset_min) % 1440
    begun, not_over = minute >= hours.start, minute < hours.end
    if hours.start == hours.end:
        return true()
    return begun & not_over if hours.start < hours.end else begun | not_over


def _traced(trace: tuple[str, str | None]) -> _Clause:
    name, value = trace
    having = select(job_traces.c.job).where(job_traces.c.name == name)
    if value:
        which = jobs.c.entry.in_(having.where(job_traces.c.folded == identity(value)))
    else:
        which = jobs.c.entry.not_in(having)
    those = select(jobs.c.entry).where(which)
    # A job's records lie between it and its bench's next job, so the rest need not be read.
    following = select(func.min(_later.c.entry)).where(
        _later.c.station == jobs.c.station, _later.c.entry > jobs.c.entry
    )
    end = func.max(func.coalesce(following.scalar_subquery(), _NO_END))
    # Without the 0, SQLite would build a temporary index on the job.
    return (records.c.job + 0).in_(those) & records.c.number.between(
        those.with_only_columns(func.min(jobs.c.entry)).scalar_subquery(),
        those.with_only_columns(end).scalar_subquery(),
    )


def _of_jobs_with(key: str, value: str) -> _Clause:
    """Searches the jobs' JSON. No user's text can look like a key, as its quotes are escaped."""
    stated = jobs.c.content.contains(f'"{key}":"{value}', autoescape=True)
    return (records.c.job + 0).in_(select(jobs.c.entry).where(stated))


def _for(purpose: Purpose) -> _Clause:
    """A job states no purpose if it is the usual one."""
    is_usual = purpose is Purpose.FINAL
    return ~_of_jobs_with("purpose", "") if is_usual else _of_jobs_with("purpose", purpose)


# For the fields of `Filter` that are not simply a column of `records`.
_CLAUSES: dict[str, Callable[[Any], _Clause]] = {
    "pending": lambda wanted: _PENDING if wanted else ~_PENDING,
    "suspect": lambda wanted: _SUSPECT if wanted else ~_SUSPECT,
    "first": lambda wanted: _FIRST if wanted else ~_FIRST,
    "judged": lambda wanted: JUDGED if wanted else ~JUDGED,
    "establishing": lambda wanted: _ESTABLISHING if wanted else ~_ESTABLISHING,
    "disposition": lambda wanted: dispositions.c.fate == wanted,
    "device": lambda wanted: records.c.job.in_(
        select(job_devices.c.job).where(job_devices.c.device == wanted)
    ),
    "serial": lambda wanted: records.c.part == identity(wanted),
    "since": _since,
    "until": _until,
    "hours": _within,
    "trace": _traced,
    "purpose": _for,
    "check": lambda wanted: _of_jobs_with("check", wanted),
}
