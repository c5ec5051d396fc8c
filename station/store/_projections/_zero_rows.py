"""Zeros, in chains: each checks the one before it."""

import json
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, select

from station.lots import Zeroing, moment, on_one_origin
from station.model import Cycle, Flag, Verdict
from station.store._projections._lot_rows import Stale, mark_stale, note_growth
from station.store._sql._tables import lots, records, zeros

_ZEROS: Select[Any] = select(records, zeros.c.chain, zeros.c.unbroken, zeros.c.readings)
_ZEROS = _ZEROS.add_columns(zeros.c.drift_limit).join(zeros, zeros.c.number == records.c.number)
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
    """Store a zero's readings, and mark the lots that it affects: all of its chain if it moved."""
    if not verdict.zero:
        return
    readings = json.dumps({name: float(mm) for name, mm in verdict.zero.readings.items()})
    limits = [float(each.upper or 0) for each in verdict.characteristics if each.name == "drift"]
    filled = zeros.update().values(readings=readings, drift_limit=max(limits, default=0.0))
    filled = filled.where(zeros.c.number == row["number"])
    chain = connection.scalar(filled.returning(zeros.c.chain))
    if Flag.DRIFTED in verdict.flags:
        names = _ZEROS.with_only_columns(records.c.lot).where(zeros.c.chain == chain)
        theirs = (lots.c.station == row["station"], lots.c.name.in_(names))
        mark_stale(connection, row["finish"], *theirs)
        return
    if {Flag.CREPT, Flag.DOUBTED} & set(verdict.flags):
        own = (lots.c.station == row["station"], lots.c.name == row["lot"])
        mark_stale(connection, row["finish"], *own)
    earlier = connection.execute(_NAMED, {"id": row["zero"]}).first()
    if earlier:
        note_growth(connection, earlier.station, earlier.lot, row["finish"], Stale.SLIGHTLY)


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
    return on_one_origin(sorted(found.values(), key=lambda zero: zero.number))


def _zeroing(row: Row[Any]) -> Zeroing:
    flags = frozenset((row.marks or "").split())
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
        started=moment(row.started_ms, row.offset_min),
    )
