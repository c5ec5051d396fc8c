"""Which lots a coil, a tool or a period went into. Trace values are kept from the evaluations."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Connection, bindparam, func, select

from station.lots import identity
from station.store._lots._lots import Lot, Lots
from station.store._projections._lot_rows import with_tool
from station.store._queries._filter import Filter
from station.store._sql._database import Database
from station.store._sql._tables import job_traces, jobs, lots, records

_Row = tuple[int, str, str]
_FORGET = job_traces.delete().where(
    job_traces.c.job == bindparam("its_job"), job_traces.c.name == bindparam("its_name")
)


@dataclass(frozen=True)
class Suspicion:
    """All that is given must hold of one job, and the period of its lot.

    `value` may be of any field, unless that is named."""

    trace: str | None = None
    value: str | None = None
    tool: str | None = None
    recipe: str | None = None
    station: str | None = None
    since: date | None = None
    until: date | None = None


class Traces:
    def __init__(self, database: Database, all_lots: Lots) -> None:
        self._database, self._lots = database, all_lots

    def names(self) -> list[str]:
        return self._database.values(
            select(job_traces.c.name).distinct().order_by(job_traces.c.name)
        )

    def values(self, name: str, most: int) -> list[str]:
        """Those that the field last had, newest first."""
        query = select(job_traces.c.value).where(job_traces.c.name == name)
        query = query.group_by(job_traces.c.value).order_by(func.max(job_traces.c.job).desc())
        return self._database.values(query.limit(most))

    def spelling(self, name: str, typed: str) -> str:
        """How the field last had this value, if only its letter case, spaces or alphabet differ."""
        same = job_traces.c.name == name, job_traces.c.folded == identity(typed)
        query = select(job_traces.c.value).where(*same).order_by(job_traces.c.job.desc())
        return self._database.scalar(query.limit(1)) or typed

    def lots_under(self, suspicion: Suspicion, most: int) -> list[Lot]:
        """Newest first."""
        wanted: list[ColumnElement[bool]] = []
        if suspicion.value:
            named = [job_traces.c.name == suspicion.trace] if suspicion.trace else []
            same = job_traces.c.folded == identity(suspicion.value)
            wanted.append(jobs.c.entry.in_(select(job_traces.c.job).where(same, *named)))
        if suspicion.tool:
            wanted.append(with_tool(suspicion.tool))
        if suspicion.recipe:
            wanted.append(jobs.c.recipe == suspicion.recipe)
        if suspicion.station:
            wanted.append(jobs.c.station == suspicion.station)
        matching: list[ColumnElement[bool]] = [lots.c.first.in_(select(jobs.c.lot).where(*wanted))]
        # A press runs on days with no check, so a lot is of every day from its first to its last.
        its_own = (records.c.lot == lots.c.name) & (records.c.station == lots.c.station)
        ends = Filter(kind=None, since=suspicion.since), Filter(kind=None, until=suspicion.until)
        for end in (each for each in ends if each.since or each.until):
            matching.append(select(records.c.number).where(its_own, *end.clauses()).exists())
        return self._lots.where(*matching, limit=most)


def trace_rows(traces: Mapping[int, Mapping[str, str]]) -> set[_Row]:
    return {(job, name, value) for job, trace in traces.items() for name, value in trace.items()}


def traces_kept(connection: Connection, lot: int) -> set[_Row]:
    its_own = job_traces.c.job.in_(select(jobs.c.entry).where(jobs.c.lot == lot))
    rows = connection.execute(select(job_traces).where(its_own))
    return {(row.job, row.name, row.value) for row in rows}


def keep_traces(connection: Connection, lot: int, wanted: set[_Row]) -> None:
    kept = traces_kept(connection, lot)
    gone = [{"its_job": job, "its_name": name} for job, name, _ in kept - wanted]
    if gone:
        connection.execute(_FORGET, gone)
    added = [
        {"job": job, "name": name, "value": value, "folded": identity(value)}
        for job, name, value in wanted - kept
    ]
    if added:
        connection.execute(job_traces.insert(), added)
