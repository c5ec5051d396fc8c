"""How cycles become rows of `records`. Many at a time, since a plant receives thousands."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from operator import itemgetter
from typing import Any

from sqlalchemy import Boolean, Connection, Row, bindparam, func, select, text

from station.lots import counting, has_an_unexcused_fail, identity
from station.model import Cycle, Finished, Job, Kind, Outcome, Started
from station.store._journal._entry import Entry
from station.store._projections._lot_rows import Stale, job_number, note_growth
from station.store._projections._zero_rows import begin_zero, finish_verification, finish_zero
from station.store._sql._inserts import insert_all
from station.store._sql._tables import records

OF_CYCLES = (Started.kind, Finished.kind)
IS_PART = records.c.kind == Kind.PART.value
JUDGED = (records.c.outcome == Outcome.PASS.value) | (records.c.outcome == Outcome.FAIL.value)
CHANGE_RECORD = records.update().where(records.c.id == bindparam("record"))

_ROW_OF = itemgetter(*records.c.keys())
_FINISH_RECORD = CHANGE_RECORD.values(
    counts=bindparam("judged", type_=Boolean) & IS_PART
).returning(records)
_SAME_PART = ("part", "lot", "recipe", "station")
_ATTEMPTS = (
    select(records.c.id, records.c.outcome, records.c.decision)
    .where(*(records.c[name] == bindparam(name) for name in _SAME_PART), IS_PART, JUDGED)
    .order_by(records.c.number)
)
_REPEATED = (
    select(records.c.part)
    .where(
        records.c.part.in_(bindparam("parts", expanding=True)),
        records.c.lot == bindparam("lot"),
        records.c.station + "" == bindparam("owner"),
    )
    .group_by(records.c.part)
    .having(func.count() > 1)
)
DAY_MS = 86_400_000
_NOTE_DAY = text(
    "INSERT INTO days (day, station, first, last) VALUES (:day, :station, :first, :last) "
    "ON CONFLICT (day, station) DO UPDATE SET last = excluded.last"
)
_Values = dict[str, Any]
_MINUTE = timedelta(minutes=1)
_UNFINISHED = {
    "attempt": 1,
    "strokes": 1,
    **dict.fromkeys(("finish", "outcome", "value", "marks", "decision", "grade")),
    **dict.fromkeys(("room_below", "room_above")),
    **dict.fromkeys(("suspect", "counts"), False),
}


def milliseconds(moment: datetime) -> int:
    return round(moment.timestamp() * 1000)


def moment_of(ms: int) -> datetime:
    return datetime.fromtimestamp(ms / 1000, UTC).astimezone()


def project_cycles(entries: Sequence[Entry], connection: Connection) -> None:
    """Store starts and ends of cycles. The rows are the same however the entries are batched."""
    new: dict[str, _Values] = {}
    jobs: dict[tuple[str, Job], int] = {}
    finished: list[tuple[_Values, Finished]] = []
    for entry in entries:
        match entry.event:
            case Started(cycle=cycle):
                if cycle.id in new:  # The unique index cannot see this yet: neither is stored.
                    raise ValueError(f"the record {cycle.id} is begun twice")
                job = (entry.station, cycle.job)
                if job not in jobs:
                    jobs[job] = job_number(connection, entry, cycle.job)
                new[cycle.id] = _beginning(cycle, entry.number) | _UNFINISHED | {"job": jobs[job]}
            case Finished() as event:
                row = _finish(connection, new.get(event.record), event, entry)
                finished += [(row, event)] if row else []
    if new:
        insert_all(connection, records, map(_ROW_OF, new.values()))
        _note_days(connection, new.values())
    for entry in entries:
        if isinstance(entry.event, Started) and entry.event.cycle.kind is Kind.ZERO:
            begin_zero(connection, entry.event.cycle, entry.number)
    for row, ending in finished:
        finish_zero(connection, row, ending.verdict)
        finish_verification(connection, row)
    _note_parts(connection, [row for row, _ in finished], entries[-1].number)


def _verdicts_on(connection: Connection, part: Mapping[Any, Any]) -> Sequence[Row[str, str, Any]]:
    """The id, outcome and decision of each verdict on one serial in its lot, oldest first."""
    return connection.execute(_ATTEMPTS, {name: part[name] for name in _SAME_PART}).all()


def has_failed(connection: Connection, part: Mapping[Any, Any]) -> bool:
    verdicts = _verdicts_on(connection, part)
    return has_an_unexcused_fail((row.outcome, row.decision) for row in verdicts)


def recount(connection: Connection, part: Mapping[Any, Any]) -> None:
    """Number the verdicts on one serial in its lot, and mark the one that counts."""
    verdicts = _verdicts_on(connection, part)
    final = counting([row.decision for row in verdicts])
    for index, row in enumerate(verdicts):
        marks = {"attempt": index + 1, "counts": index == final}
        connection.execute(CHANGE_RECORD, marks | {"record": row.id})


def stated_by(entry: Entry) -> _Values:
    """The columns of a record that its start or its end gives, with its id."""
    match entry.event:
        case Started(cycle=cycle):
            return _beginning(cycle, entry.number)
        case Finished() as event:
            return _ending(event, entry.number) | {"id": event.record}
    return {}


def _beginning(cycle: Cycle, number: int) -> _Values:
    return {
        "number": number,
        "id": cycle.id,
        "station": cycle.station,
        "kind": cycle.kind.value,
        "lot": cycle.job.lot,
        "recipe": cycle.job.recipe.id,
        "tooling": cycle.job.tooling.id if cycle.job.tooling else None,
        "serial": cycle.serial,
        "part": cycle.serial and identity(cycle.serial),
        "operator": cycle.operator,
        "zero": cycle.zero.record if cycle.zero else None,
        "key": cycle.key,
        "started_ms": milliseconds(cycle.started_at),
        "offset_min": (cycle.started_at.utcoffset() or timedelta()) // _MINUTE,
    }


def _ending(event: Finished, number: int) -> _Values:
    verdict = event.verdict
    marks = [*verdict.flags, *(reason.code for reason in verdict.reasons)]
    corrected = {"serial": event.serial, "part": identity(event.serial)} if event.serial else {}
    return {
        **corrected,
        "finish": number,
        "strokes": event.strokes,
        "outcome": verdict.outcome.value,
        "value": float(verdict.characteristics[0].value) if verdict.characteristics else None,
        "marks": " ".join(marks) or None,
        "grade": verdict.grade.packed if verdict.grade else None,
        "room_below": float(verdict.room.below_mm) if verdict.room else None,
        "room_above": float(verdict.room.above_mm) if verdict.room else None,
    }


def _finish(connection: Connection, new: _Values | None, event: Finished, entry: Entry) -> _Values:
    """Gives its row, which is empty if its start has been lost."""
    ending = _ending(event, entry.number)
    judged = event.verdict.outcome.judged
    if new is None:
        change = ending | {"record": event.record, "judged": judged}
        row = connection.execute(_FINISH_RECORD, change).first()
        return row._asdict() if row else {}
    new.update(ending, counts=judged and new["kind"] == Kind.PART)
    return new


def _note_days(connection: Connection, rows: Iterable[_Values]) -> None:
    spans: dict[tuple[int, str], _Values] = {}
    for row in rows:
        day, station = row["started_ms"] // DAY_MS, row["station"]
        first = {"day": day, "station": station, "first": row["number"]}
        spans.setdefault((day, station), first)["last"] = row["number"]
    connection.execute(_NOTE_DAY, list(spans.values()))


def _note_parts(connection: Connection, rows: Sequence[_Values], last_entry: int) -> None:
    for station, lot in sorted({(row["station"], row["lot"]) for row in rows}):
        ours = [row for row in rows if (row["station"], row["lot"]) == (station, lot)]
        numbered = [row for row in ours if row["counts"] and row["part"]]
        wanted = {"lot": lot, "owner": station, "parts": [row["part"] for row in numbered]}
        repeated = set(connection.scalars(_REPEATED, wanted)) if numbered else set()
        for row in numbered:
            if row["part"] in repeated:
                recount(connection, row)
        plain = not repeated and all(row["outcome"] == Outcome.PASS for row in ours)
        note_growth(connection, station, lot, last_entry, Stale.SLIGHTLY if plain else Stale.YES)
