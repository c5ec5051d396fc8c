"""How each event changes the derived tables. An audit replays the journal through this too."""

from collections.abc import Iterable, Sequence
from functools import singledispatch
from itertools import groupby

from sqlalchemy import Connection, select

from station.model import (
    AlarmAnswered,
    AlarmRaised,
    Decided,
    Decision,
    Event,
    Finished,
    Imported,
    LotChanged,
    LotState,
    Started,
    Suspected,
)
from station.store._cycle_rows import CHANGE_RECORD, IS_PART, attempts, project_cycles
from station.store._entry import Entry
from station.store._tables import alarms, documents, lots, mentions, records

_SET_ASIDE = (Decision.VOID, Decision.REMEASURE)
_OF_CYCLES = (Started.kind, Finished.kind)


def lot_key(station: str, lot: str) -> str:
    """Stands for a lot among the mentions. A station's name has no slash."""
    return f"{station}/{lot}"


def project(entries: Iterable[Entry], connection: Connection) -> None:
    for of_cycles, run in groupby(entries, lambda entry: entry.kind in _OF_CYCLES):
        if of_cycles:
            project_cycles(list(run), connection)
        else:
            for entry in run:
                _apply(entry.event, entry, connection)


@singledispatch
def _apply(event: Event, entry: Entry, connection: Connection) -> None:
    """Most events are only ever read from the journal itself."""


@_apply.register
def _imported(event: Imported, entry: Entry, connection: Connection) -> None:
    key = {"station": entry.station, "kind": event.document, "name": event.id}
    connection.execute(documents.insert(), key | {"version": event.version, "entry": entry.number})


@_apply.register
def _suspected(event: Suspected, entry: Entry, connection: Connection) -> None:
    _mention(connection, entry, event.records, suspect=True)
    # A concession was given without knowing this, so it is asked for anew.
    undecided = records.c.decision.is_(None) | (records.c.decision == Decision.CONCESSION.value)
    reopen = CHANGE_RECORD.where(IS_PART, undecided).values(decision=None, pending=True, doubt=True)
    connection.execute(reopen, [{"record": record} for record in event.records])


@_apply.register
def _decided(event: Decided, entry: Entry, connection: Connection) -> None:
    settled = {"pending": False, "doubt": False, "counts": event.decision not in _SET_ASIDE}
    _mention(connection, entry, event.records, decision=event.decision.value, **settled)
    numbered = select(records).where(records.c.id.in_(event.records), records.c.serial.is_not(None))
    for row in connection.execute(numbered).all():
        verdicts = attempts(connection, row._mapping)
        last = next((each for each in reversed(verdicts) if each.decision != Decision.VOID), None)
        if event.decision is Decision.REJECT and last and last.decision is None:
            # The part was rejected by way of an earlier record; its last one must not outvote that.
            connection.execute(CHANGE_RECORD, {"record": last.id, "doubt": True, "pending": True})
        counting = last.id if last and last.decision != Decision.REMEASURE else None
        connection.execute(
            CHANGE_RECORD,
            [{"record": each.id, "counts": each.id == counting} for each in verdicts],
        )


@_apply.register
def _lot_changed(event: LotChanged, entry: Entry, connection: Connection) -> None:
    released = {"ever_released": True} if event.state is LotState.RELEASED else {}
    lot = lots.update().where(lots.c.name == event.lot, lots.c.station == event.station)
    connection.execute(lot.values(state=event.state.value, **released))
    connection.execute(
        mentions.insert(), {"record": lot_key(event.station, event.lot), "entry": entry.number}
    )


@_apply.register
def _alarm_raised(event: AlarmRaised, entry: Entry, connection: Connection) -> None:
    row = {"entry": entry.number, "id": event.id, "station": entry.station, "recipe": event.recipe}
    connection.execute(alarms.insert(), row | {"record": event.record})
    connection.execute(mentions.insert(), {"record": event.record, "entry": entry.number})


@_apply.register
def _alarm_answered(event: AlarmAnswered, entry: Entry, connection: Connection) -> None:
    unanswered = alarms.update().where(alarms.c.answer.is_(None), alarms.c.id == event.alarm)
    record = unanswered.values(answer=entry.number).returning(alarms.c.record)
    connection.execute(
        mentions.insert(), {"record": connection.scalar(record), "entry": entry.number}
    )


def _mention(connection: Connection, entry: Entry, ids: Sequence[str], **change: object) -> None:
    connection.execute(CHANGE_RECORD, [change | {"record": record} for record in ids])
    connection.execute(mentions.insert(), [{"record": id_, "entry": entry.number} for id_ in ids])
