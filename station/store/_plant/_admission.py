"""What a bench may add to its journal at the plant: facts of its own, and no decisions."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from hmac import compare_digest
from typing import Any

from sqlalchemy import select

from station import model
from station.model import ConflictError, DeniedError, Event, LotState, say
from station.store._journal._entry import Entry
from station.store._journal._forwarding import Forwarding
from station.store._plant._benches import BenchKeys
from station.store._plant._wire import seal_of
from station.store._sql._file import DamagedError
from station.store._sql._tables import alarms, records

_DECISIONS = (
    model.Decided,
    model.FindingAnswered,
    model.LotChanged,
    model.CertificateIssued,
    model.DeliveryTakenBack,
    model.NonconformanceWritten,
)
# A recall may name more records than SQLite takes values in one statement, which is 32,766.
_IDS_AT_A_TIME = 10_000


def admit(copy: Forwarding, entries: Sequence[Entry], keys: BenchKeys) -> None:
    """Add them all, or none."""
    for entry in entries:
        _require_readable(entry)
        if entry.seq > keys.joined_seq:
            _require_no_decision(entry, keys.seal_key)
    _require_its_own(copy, [entry.event for entry in entries])
    copy.receive(entries)


def _require_readable(entry: Entry) -> None:
    with suppress(DamagedError):
        if entry.is_readable and entry.time.tzinfo and "\0" not in entry.actor:
            return
    problem = say(
        "unreadable_entry",
        "The plant cannot read an entry from {seq} on. If this bench has a later release, "
        "upgrade the plant's service. Otherwise run an audit.",
        seq=entry.seq,
    )
    raise ConflictError(problem)


def _require_no_decision(entry: Entry, key: bytes) -> None:
    """Once a bench has used its token, it may only return the plant's sealed copies."""
    event = entry.event
    if event.origin and not isinstance(event, model.Clashed):
        is_allowed = compare_digest(
            (event.origin.seal or "").encode(), seal_of(key, entry).encode()
        )
    else:
        closes = isinstance(event, model.LotChanged) and event.state is LotState.CLOSED
        is_allowed = closes or not isinstance(event, _DECISIONS)
    if not is_allowed:
        problem = say(
            "decided_at_bench",
            "Entry {seq} has a decision that this plant did not make. If the bench has worked "
            "by itself or for another plant, revoke it and add it again.",
            seq=entry.seq,
        )
        raise DeniedError(problem)


def _require_its_own(copy: Forwarding, events: Sequence[Event]) -> None:
    bench = copy.station
    named = sorted({record for event in events for record in _records_in(event)})
    ended = [event.record for event in events if isinstance(event, model.Finished)]
    answered = [event.alarm for event in events if isinstance(event, model.AlarmAnswered)]
    query, rows = select(records.c.id, records.c.station, records.c.finish), []
    for start in range(0, len(named), _IDS_AT_A_TIME):
        rows += copy.database.rows(
            query.where(records.c.id.in_(named[start : start + _IDS_AT_A_TIME]))
        )
    owners = {row.station for row in rows} | {x for event in events for x in _stations_in(event)}
    if answered:
        owners.update(
            copy.database.values(select(alarms.c.station).where(alarms.c.id.in_(answered)))
        )
    ended += [row.id for row in rows if row.finish]
    is_the_plants = any(isinstance(event, model.BenchChanged) for event in events)
    if owners - {bench} or is_the_plants or len(ended) != len(set(ended)):
        problem = say("not_its_own", "A bench may only add to its own records and lots.")
        raise DeniedError(problem)


def _records_in(event: Event) -> Iterator[str]:
    """Found by the fields' names, so that a new kind of event is checked too."""
    yield from getattr(event, "records", ())
    if hasattr(event, "record"):
        yield event.record
    if isinstance(event, model.Started) and event.cycle.zero:
        yield event.cycle.zero.record


def _stations_in(event: Event) -> set[str]:
    parts: list[Any] = [event, getattr(event, "cycle", None), *getattr(event, "lost", ())]
    return {part.station for part in parts if hasattr(part, "station")}
