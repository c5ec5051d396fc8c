"""Stores each lot's time buckets, and sums them over a period for the overview."""

from collections.abc import Sequence, Set
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, func, literal, select

from station.model import QUARTER_MIN
from station.store._queries._filter import midnight
from station.store._sql._database import Database
from station.store._sql._tables import job_traces, jobs, time_buckets
from station.totals import QUARTER_MS, TimeBucket

_FORGET = time_buckets.delete().where(
    time_buckets.c.job == bindparam("its_job"), time_buckets.c.quarter == bindparam("its_quarter")
)
_SUMMED = ("parts", "passed", "total", "sigmas", "freedom", "new", "new_passed")


class ShiftTotals(NamedTuple):
    """The sum of one job's time buckets in one shift of one day. The fields are `TimeBucket`'s."""

    job: int
    quarter: int
    minute: int
    parts: int
    passed: int
    total: float
    sigmas: float
    freedom: float
    new: int
    new_passed: int
    opening: float
    previous: float | None
    closing: float


class Origin(NamedTuple):
    station: str
    recipe: str
    trace: dict[str, str]


class Yields:
    def __init__(self, database: Database) -> None:
        self._database = database

    def between(
        self,
        since: date | None,
        until: date | None,
        shifts: Sequence[int],
        *,
        recipe: str | None = None,
        station: str | None = None,
    ) -> tuple[list[ShiftTotals], dict[int, Origin]]:
        """The sums, oldest first, and their jobs. `shifts` has each shift's first minute."""
        chosen = []
        if recipe:
            chosen.append(jobs.c.recipe == recipe)
        if station:
            chosen.append(jobs.c.station == station)
        wanted = []
        if since:
            wanted.append(time_buckets.c.quarter >= midnight(since) // QUARTER_MS)
        if until:
            wanted.append(time_buckets.c.quarter < midnight(until, days_later=1) // QUARTER_MS)
        if chosen:
            wanted.append(time_buckets.c.job.in_(select(jobs.c.entry).where(*chosen)))
        of_jobs = jobs.c.entry.in_(select(time_buckets.c.job).where(*wanted).distinct())
        query = select(jobs.c.entry, jobs.c.station, jobs.c.recipe).where(of_jobs)
        traces = select(job_traces).join(jobs, jobs.c.entry == job_traces.c.job).where(of_jobs)
        with self._database.snapshot() as connection:
            sums = _shift_sums(connection, wanted, shifts)
            origins = {
                job: Origin(bench, name, {}) for job, bench, name in connection.execute(query)
            }
            for row in connection.execute(traces):
                origins[row.job].trace[row.name] = row.value
        return sums, origins


def _shift_sums(
    connection: Connection, wanted: Sequence[ColumnElement[bool]], shifts: Sequence[int]
) -> list[ShiftTotals]:
    day = time_buckets.c.quarter * QUARTER_MIN - time_buckets.c.minute
    begun = (time_buckets.c.minute >= literal(start, literal_execute=True) for start in shifts)
    begins = func.min(time_buckets.c.quarter).label("begins")
    ends = func.max(time_buckets.c.quarter).label("ends")
    totals = [func.sum(time_buckets.c[name]).label(name) for name in _SUMMED]
    buckets = select(time_buckets.c.job, begins, ends, *totals).where(*wanted)
    sums = buckets.group_by(time_buckets.c.job, day, *begun).subquery()
    first, last = time_buckets.alias("first_bucket"), time_buckets.alias("last_bucket")
    query = (
        select(sums.c.job, sums.c.begins, first.c.minute, *(sums.c[name] for name in _SUMMED))
        .add_columns(first.c.opening, first.c.previous, last.c.closing)
        .join_from(sums, first, (first.c.job == sums.c.job) & (first.c.quarter == sums.c.begins))
        .join(last, (last.c.job == sums.c.job) & (last.c.quarter == sums.c.ends))
        .order_by(sums.c.begins, sums.c.job)
    )
    return list(map(ShiftTotals._make, connection.execute(query)))


def time_buckets_kept(connection: Connection, lot: int) -> set[TimeBucket]:
    its_own = time_buckets.c.job.in_(select(jobs.c.entry).where(jobs.c.lot == lot))
    query = select(*(time_buckets.c[name] for name in TimeBucket._fields)).where(its_own)
    return set(map(TimeBucket._make, connection.execute(query)))


def keep_time_buckets(connection: Connection, lot: int, wanted: Set[TimeBucket]) -> None:
    kept = time_buckets_kept(connection, lot)
    gone = [{"its_job": bucket.job, "its_quarter": bucket.quarter} for bucket in kept - wanted]
    if gone:
        connection.execute(_FORGET, gone)
    added = [bucket._asdict() for bucket in wanted - kept]
    if added:
        connection.execute(time_buckets.insert(), added)
