"""How cycles become rows of `records`. Many at a time, since a plant receives thousands."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Boolean, Connection, Row, bindparam, func, select, text

from station.model import Cycle, Decision, Finished, Flag, Kind, LotState, Outcome, Started
from station.store._entry import Entry
from station.store._tables import lots, records

IS_PART = records.c.kind == Kind.PART.value
JUDGED = (records.c.outcome == Outcome.PASS.value) | (records.c.outcome == Outcome.FAIL.value)
CHANGE_RECORD = records.update().where(records.c.id == bindparam("record"))

_NEW_RECORD = records.insert()
_HAS_VERDICT = bindparam("judged", type_=Boolean) & IS_PART
# A recall may have put the cycle in doubt while it ran.
_FINISH_RECORD = CHANGE_RECORD.values(
    counts=_HAS_VERDICT,
    doubt=_HAS_VERDICT & (records.c.doubt | bindparam("doubted", type_=Boolean)),
    pending=_HAS_VERDICT & (records.c.doubt | bindparam("queued", type_=Boolean)),
).returning(records)
_LOT_STATE = select(lots.c.state).where(
    lots.c.name == bindparam("lot"), lots.c.station == bindparam("owner")
)
_SAME_PART = ("serial", "lot", "recipe", "station")
_ATTEMPTS = (
    select(records)
    .where(*(records.c[name] == bindparam(name) for name in _SAME_PART), IS_PART, JUDGED)
    .order_by(records.c.number)
)
_REPEATED = (
    select(records.c.serial)
    .where(
        records.c.serial.in_(bindparam("serials", expanding=True)),
        records.c.lot == bindparam("lot"),
    )
    .group_by(records.c.serial)
    .having(func.count() > 1)
)
DAY_MS = 86_400_000
_NOTE_DAY = text(
    "INSERT INTO days (day, station, first, last) VALUES (:day, :station, :first, :last) "
    "ON CONFLICT (day, station) DO UPDATE SET last = excluded.last"
)
_Values = dict[str, Any]


def milliseconds(moment: datetime) -> int:
    return round(moment.timestamp() * 1000)


def lot_state(connection: Connection, station: str, lot: str) -> LotState | None:
    state = connection.scalar(_LOT_STATE, {"lot": lot, "owner": station})
    return LotState(state) if state else None


def attempts(connection: Connection, part: Mapping[Any, Any]) -> Sequence[Row[Any]]:
    """Every verdict on this part in its lot, oldest first."""
    return connection.execute(_ATTEMPTS, {name: part[name] for name in _SAME_PART}).all()


def project_cycles(entries: Sequence[Entry], connection: Connection) -> None:
    """Gives the same rows however the entries are cut into runs."""
    new: dict[str, _Values] = {}
    finished: list[_Values] = []
    for entry in entries:
        match entry.event:
            case Started(cycle=cycle):
                new[cycle.id] = _started(cycle, entry.number)
            case Finished() as event if event.record in new:
                finished.append(_finish_new(new[event.record], event, entry.number))
            case Finished() as event:
                change = _ending(event, entry.number) | {"record": event.record}
                finished.append(connection.execute(_FINISH_RECORD, change).one()._asdict())
    if new:
        connection.execute(_NEW_RECORD, list(new.values()))
        _note_days(connection, new.values())
        _open_lots(connection, [entry for entry in entries if isinstance(entry.event, Started)])
    _note_repeats(connection, [row for row in finished if row["counts"] and row["serial"]])


def _started(cycle: Cycle, number: int) -> _Values:
    job = cycle.job
    return {
        "number": number,
        "id": cycle.id,
        "station": cycle.station,
        "kind": cycle.kind.value,
        "lot": job.lot,
        "recipe": job.recipe.id,
        "tooling": job.tooling and job.tooling.id,
        "serial": cycle.serial,
        "operator": cycle.operator,
        "zero": cycle.zero and cycle.zero.record,
        "key": cycle.key,
        "started_ms": milliseconds(cycle.started_at),
        "attempt": 1,
        **dict.fromkeys(("finish", "outcome", "decision")),
        **dict.fromkeys(("suspect", "counts", "pending", "doubt"), False),
    }


def _ending(event: Finished, number: int) -> _Values:
    outcome = event.verdict.outcome
    # If that was the master, the part that the operator meant was never measured.
    doubted = outcome is Outcome.PASS and Flag.LIKE_MANDREL in event.verdict.flags
    queued = doubted or outcome is Outcome.FAIL
    return {
        "finish": number,
        "outcome": outcome.value,
        "judged": outcome.judged,
        "queued": queued,
        "doubted": doubted,
    }


def _finish_new(row: _Values, event: Finished, number: int) -> _Values:
    ending = _ending(event, number)
    counts = ending.pop("judged") and row["kind"] == Kind.PART
    queued, doubted = ending.pop("queued"), ending.pop("doubted")
    row |= ending | {"counts": counts, "pending": counts and queued, "doubt": counts and doubted}
    return row


def _note_days(connection: Connection, rows: Iterable[_Values]) -> None:
    spans: dict[tuple[int, str], _Values] = {}
    for row in rows:
        day, station = row["started_ms"] // DAY_MS, row["station"]
        first = {"day": day, "station": station, "first": row["number"]}
        spans.setdefault((day, station), first)["last"] = row["number"]
    connection.execute(_NOTE_DAY, list(spans.values()))


def _open_lots(connection: Connection, starts: Sequence[Entry]) -> None:
    firsts: dict[tuple[str, str], int] = {}
    for entry in starts:
        if isinstance(event := entry.event, Started) and event.cycle.job.study is None:
            firsts.setdefault((event.cycle.station, event.cycle.job.lot), entry.number)
    for (station, name), number in firsts.items():
        if lot_state(connection, station, name) is None:
            state = {"state": LotState.OPEN.value, "ever_released": False}
            connection.execute(
                lots.insert(), {"name": name, "station": station, "first": number} | state
            )


def _note_repeats(connection: Connection, parts: Sequence[_Values]) -> None:
    repeated = {
        (lot, serial)
        for lot in {part["lot"] for part in parts}
        for serial in connection.scalars(
            _REPEATED, {"lot": lot, "serials": [p["serial"] for p in parts if p["lot"] == lot]}
        )
    }
    for part in (part for part in parts if (part["lot"], part["serial"]) in repeated):
        if earlier := [row for row in attempts(connection, part) if row.number < part["number"]]:
            # Measuring until it passes must not get a part through unseen.
            overturns = part["outcome"] == Outcome.PASS and any(map(_stands_against, earlier))
            doubts = {name: part[name] or overturns for name in ("doubt", "pending")}
            connection.execute(
                CHANGE_RECORD, doubts | {"attempt": len(earlier) + 1, "record": part["id"]}
            )
            connection.execute(
                CHANGE_RECORD, [{"record": old.id, "counts": False} for old in earlier]
            )


def _stands_against(earlier: Row[Any]) -> bool:
    undecided_fail = earlier.decision is None and earlier.outcome == Outcome.FAIL
    return bool(undecided_fail or earlier.decision == Decision.REJECT)
