"""Zeros, in chains in which each checks the one before it, and readings of check standards."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, select

from station.lots import Zeroing, moment
from station.model import Bias, Cycle, Flag, Kind, Outcome, Verdict
from station.store._projections._lot_rows import Stale, mark_stale, note_growth
from station.store._sql._tables import job_devices, lots, records, zeros

_ZEROS: Select[Any] = select(records, *(each for each in zeros.c if each.name != "number")).join(
    zeros, zeros.c.number == records.c.number
)
_NAMED = _ZEROS.where(records.c.id == bindparam("id"))
_CHAIN = _ZEROS.where(
    zeros.c.chain == bindparam("wanted"),
    zeros.c.readings.is_not(None),
    records.c.finish < bindparam("until"),
).order_by(zeros.c.number)


def begin_zero(connection: Connection, cycle: Cycle, number: int) -> None:
    earlier = connection.execute(_NAMED, {"id": cycle.zero.record}).first() if cycle.zero else None
    chain = earlier.chain if earlier else number
    row = {"number": number, "chain": chain, "unbroken": cycle.unbroken}
    connection.execute(zeros.insert(), row)


def finish_zero(connection: Connection, row: Mapping[str, Any], verdict: Verdict) -> None:
    """Store a zero's readings, and mark the lots that it affects."""
    if not verdict.zero:
        return
    readings = json.dumps({name: float(mm) for name, mm in verdict.zero.readings.items()})
    limits = [float(each.upper or 0) for each in verdict.characteristics if each.name == "drift"]
    low, high = map(float, verdict.bias) if verdict.bias else (None, None)
    filled = zeros.update().where(zeros.c.number == row["number"])
    filled = filled.values(
        readings=readings, drift_limit=max(limits, default=0.0), bias_low=low, bias_high=high
    )
    chain = connection.scalar(filled.returning(zeros.c.chain))
    ours = lots.c.station == row["station"]
    if verdict.bias is None and Flag.DRIFTED in verdict.flags:  # Older rules reach far back.
        names = _ZEROS.with_only_columns(records.c.lot).where(zeros.c.chain == chain)
        mark_stale(connection, row["finish"], ours, lots.c.name.in_(names))
        return
    earlier = back_to_the_zero_in_use(connection, row["zero"])
    says_more = {Flag.DRIFTED, Flag.MOVED, Flag.CREPT, Flag.DOUBTED} & set(verdict.flags)
    if says_more or low or high or len(earlier) > 1:
        touched = {row["lot"], *(each.lot for each in earlier)}
        mark_stale(connection, row["finish"], ours, lots.c.name.in_(touched))
    elif earlier:
        note_growth(connection, row["station"], earlier[0].lot, row["finish"], Stale.SLIGHTLY)


def back_to_the_zero_in_use(connection: Connection, last: str | None) -> list[Row[Any]]:
    """This zero and those before it, as far as the first that was more than a first try."""
    found = []
    while last and (row := connection.execute(_NAMED, {"id": last}).first()):
        found.append(row)
        is_a_try = row.bias_low is not None and Flag.DRIFTED in _flags(row)
        last = row.zero if is_a_try else None
    return found


def finish_verification(connection: Connection, row: Mapping[str, Any]) -> None:
    """Mark its own lot, and for a reading that is out, the lot of the last one that was in."""
    if row["kind"] != Kind.VERIFICATION:
        return
    touched = {row["lot"]}
    if row["outcome"] == Outcome.FAIL:
        its_tools = select(job_devices.c.device).where(job_devices.c.job == row["job"])
        for tool in connection.scalars(its_tools).all():
            its_jobs = select(job_devices.c.job).where(job_devices.c.device == tool)
            last_in = select(records.c.lot).where(
                records.c.kind == Kind.VERIFICATION.value,
                records.c.station + "" == row["station"],
                records.c.outcome == Outcome.PASS.value,
                records.c.job.in_(its_jobs),
                records.c.number < row["number"],
            )
            touched.update(connection.scalars(last_in.order_by(records.c.number.desc()).limit(1)))
    mark_stale(
        connection, row["finish"], lots.c.station == row["station"], lots.c.name.in_(touched)
    )


def chains_of(connection: Connection, ids: set[str], until: int) -> dict[str, Zeroing]:
    """These zeros and all that are linked with them, oldest first."""
    found: dict[str, Zeroing] = {}
    for wanted in ids:
        if wanted in found:
            continue
        named = connection.execute(_NAMED, {"id": wanted}).first()
        if named:
            chain = connection.execute(_CHAIN, {"wanted": named.chain, "until": until})
            found |= {row.id: _zeroing(row) for row in chain}
    return dict(sorted(found.items(), key=lambda item: item[1].number))


def _flags(row: Row[Any]) -> frozenset[str]:
    return frozenset((row.marks or "").split())


def _zeroing(row: Row[Any]) -> Zeroing:
    flags = _flags(row)
    ends = [Decimal(str(mm)) for mm in (row.bias_low, row.bias_high) if mm is not None]
    return Zeroing(
        number=row.number,
        id=row.id,
        checks=row.zero,
        lot=row.lot,
        readings=json.loads(row.readings),
        limit=row.drift_limit,
        drifted=Flag.DRIFTED in flags,
        flags=flags,
        unbroken=row.unbroken,
        bias=Bias(*ends) if ends else None,
        started=moment(row.started_ms, row.offset_min),
    )
