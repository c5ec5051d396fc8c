"""How each event changes the derived tables. An audit replays the journal through this too."""

from collections.abc import Sequence
from datetime import datetime
from functools import singledispatch
from typing import Any

from sqlalchemy import Boolean, Connection, Row, bindparam, select

from station.model import (
    AlarmAnswered,
    AlarmRaised,
    Decided,
    Decision,
    Event,
    Finished,
    Flag,
    Imported,
    Kind,
    LotChanged,
    LotState,
    Outcome,
    Started,
    Suspected,
)
from station.store._entry import Entry
from station.store._tables import alarms, documents, lots, mentions, records

IS_PART = records.c.kind == Kind.PART.value
JUDGED = records.c.outcome.in_([Outcome.PASS.value, Outcome.FAIL.value])

_NEW_RECORD = records.insert()
_CHANGE_RECORD = records.update().where(records.c.id == bindparam("record"))
_HAS_VERDICT = bindparam("judged", type_=Boolean) & IS_PART
# A recall may have put the cycle in doubt while it ran.
_FINISH_RECORD = _CHANGE_RECORD.values(
    counts=_HAS_VERDICT,
    doubt=_HAS_VERDICT & records.c.doubt,
    pending=_HAS_VERDICT & (records.c.doubt | bindparam("queued", type_=Boolean)),
).returning(records)
_LOT_STATE = select(lots.c.state).where(
    lots.c.name == bindparam("lot"), lots.c.station == bindparam("owner")
)
_SET_ASIDE = (Decision.VOID, Decision.REMEASURE)


def lot_key(station: str, lot: str) -> str:
    """Stands for a lot among the mentions. A station's name has no slash."""
    return f"{station}/{lot}"


def lot_state(connection: Connection, station: str, lot: str) -> LotState | None:
    state = connection.scalar(_LOT_STATE, {"lot": lot, "owner": station})
    return LotState(state) if state else None


def milliseconds(moment: datetime) -> int:
    return round(moment.timestamp() * 1000)


@singledispatch
def project(event: Event, entry: Entry, connection: Connection) -> None:
    """Most events are only ever read from the journal itself."""


@project.register
def _imported(event: Imported, entry: Entry, connection: Connection) -> None:
    key = {"station": entry.station, "kind": event.document, "name": event.id}
    connection.execute(documents.insert(), key | {"version": event.version, "entry": entry.number})


@project.register
def _started(event: Started, entry: Entry, connection: Connection) -> None:
    cycle, job = event.cycle, event.cycle.job
    row = {
        "number": entry.number,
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
    }
    connection.execute(
        _NEW_RECORD, row | dict.fromkeys(("suspect", "counts", "pending", "doubt"), False)
    )
    if job.study is None and lot_state(connection, cycle.station, job.lot) is None:
        lot = {"name": job.lot, "station": cycle.station, "first": entry.number}
        connection.execute(
            lots.insert(), lot | {"state": LotState.OPEN.value, "ever_released": False}
        )


@project.register
def _finished(event: Finished, entry: Entry, connection: Connection) -> None:
    outcome = event.verdict.outcome
    queued = outcome is Outcome.FAIL or Flag.LIKE_MANDREL in event.verdict.flags
    change = {"finish": entry.number, "outcome": outcome.value, "judged": outcome.judged}
    row = connection.execute(
        _FINISH_RECORD, change | {"queued": queued, "record": event.record}
    ).one()
    if row.counts and row.serial and (earlier := _attempts(connection, row)[:-1]):
        # Measuring until it passes must not get a part through unseen.
        overturns = outcome is Outcome.PASS and any(map(_stands_against, earlier))
        again = {
            "attempt": len(earlier) + 1,
            "doubt": row.doubt or overturns,
            "pending": row.pending or overturns,
        }
        connection.execute(_CHANGE_RECORD, again | {"record": row.id})
        connection.execute(_CHANGE_RECORD, [{"record": old.id, "counts": False} for old in earlier])


@project.register
def _suspected(event: Suspected, entry: Entry, connection: Connection) -> None:
    _mention(connection, entry, event.records, suspect=True)
    # A concession was given without knowing this, so it is asked for anew.
    undecided = records.c.decision.is_(None) | (records.c.decision == Decision.CONCESSION.value)
    reopen = _CHANGE_RECORD.where(IS_PART, undecided).values(
        decision=None, pending=True, doubt=True
    )
    connection.execute(reopen, [{"record": record} for record in event.records])


@project.register
def _decided(event: Decided, entry: Entry, connection: Connection) -> None:
    settled = {"pending": False, "doubt": False, "counts": event.decision not in _SET_ASIDE}
    _mention(connection, entry, event.records, decision=event.decision.value, **settled)
    numbered = select(records).where(records.c.id.in_(event.records), records.c.serial.is_not(None))
    for row in connection.execute(numbered).all():
        attempts = _attempts(connection, row)
        last = next((each for each in reversed(attempts) if each.decision != Decision.VOID), None)
        counting = last.id if last and last.decision != Decision.REMEASURE else None
        connection.execute(
            _CHANGE_RECORD,
            [{"record": each.id, "counts": each.id == counting} for each in attempts],
        )


@project.register
def _lot_changed(event: LotChanged, entry: Entry, connection: Connection) -> None:
    released = {"ever_released": True} if event.state is LotState.RELEASED else {}
    lot = lots.update().where(lots.c.name == event.lot, lots.c.station == event.station)
    connection.execute(lot.values(state=event.state.value, **released))
    connection.execute(
        mentions.insert(), {"record": lot_key(event.station, event.lot), "entry": entry.number}
    )


@project.register
def _alarm_raised(event: AlarmRaised, entry: Entry, connection: Connection) -> None:
    row = {"entry": entry.number, "id": event.id, "station": entry.station, "recipe": event.recipe}
    connection.execute(alarms.insert(), row | {"record": event.record})
    connection.execute(mentions.insert(), {"record": event.record, "entry": entry.number})


@project.register
def _alarm_answered(event: AlarmAnswered, entry: Entry, connection: Connection) -> None:
    unanswered = alarms.update().where(alarms.c.answer.is_(None), alarms.c.id == event.alarm)
    record = unanswered.values(answer=entry.number).returning(alarms.c.record)
    connection.execute(
        mentions.insert(), {"record": connection.scalar(record), "entry": entry.number}
    )


def _attempts(connection: Connection, row: Row[Any]) -> Sequence[Row[Any]]:
    """Every verdict on this part in its lot, oldest first."""
    same = (
        records.c[name] == getattr(row, name) for name in ("serial", "lot", "recipe", "station")
    )
    return connection.execute(
        select(records).where(*same, IS_PART, JUDGED).order_by(records.c.number)
    ).all()


def _stands_against(earlier: Row[Any]) -> bool:
    undecided_fail = earlier.decision is None and earlier.outcome == Outcome.FAIL
    return bool(undecided_fail or earlier.decision == Decision.REJECT)


def _mention(connection: Connection, entry: Entry, ids: Sequence[str], **change: object) -> None:
    connection.execute(_CHANGE_RECORD, [change | {"record": record} for record in ids])
    connection.execute(mentions.insert(), [{"record": id_, "entry": entry.number} for id_ in ids])
