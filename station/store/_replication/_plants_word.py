"""In a plant's database, a lot's history has what the plant published, from when it did so."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from station.lots import AuditEvent
from station.model import Followed, Imported, Retired, Subject, ToolRecalled, subject_of
from station.replication import Held, source_of, to_pull
from station.store._journal._chain import entries_of
from station.store._journal._entry import Entry
from station.store._setup._documents import versions_in


def as_the_plant_said(
    connection: Connection,
    bench: str,
    lot: int,
    named: Sequence[Subject],
    audit_events: Sequence[AuditEvent[Any]],
    until: int,
) -> list[AuditEvent[Any]]:
    """With the versions, recalls and retirements that the bench is yet to enter.

    A bench that ceases to follow does not escape a recall, nor in its earlier lots anything else.
    """
    turns = [item for item in audit_events if isinstance(item.event, Followed)]
    began = next((turn for turn in reversed(turns) if turn.event.plant), None)
    if not began:
        return list(audit_events)
    plant = began.event.plant
    ceased = next((turn.number for turn in turns if turn.number > began.number), until)
    said = [x for kind in (ToolRecalled, Retired) for x, _ in entries_of(connection, kind, plant)]
    found = [item for item in audit_events if subject_of(item.event) not in named]
    for subject in named:
        about = (entry for entry in said if subject_of(entry.event) == subject)
        entries = (*versions_in(connection, plant, subject), *about)
        published = [entry for entry in entries if entry.number < ceased]
        ours = [item for item in audit_events if subject_of(item.event) == subject]
        unheard = [
            x
            for x in _unheard(bench, ours, published, until)
            if lot < ceased or isinstance(x.event, ToolRecalled)
        ]
        found += _in_their_places([*ours, *unheard], published, began.number)
    return found


def _unheard(
    bench: str, ours: Sequence[AuditEvent[Any]], published: Sequence[Entry], last: int
) -> Iterator[AuditEvent[Any]]:
    held = Held.of(bench, [audit_event.event for audit_event in ours])
    for event in to_pull(held, [entry.handed_down() for entry in published]) if published else ():
        if origin := event.origin:
            yield AuditEvent(last - 1, origin.key, origin.station, origin.actor, origin.at, event)


def _in_their_places(
    audit_events: Sequence[AuditEvent[Any]], published: Sequence[Entry], least: int
) -> Iterator[AuditEvent[Any]]:
    """Each at its original's number, so that what QA knew stays known when the copy arrives.

    None moves before the bench began to follow, nor before an earlier version.
    """
    numbers: dict[str | None, int] = {entry.hash.hex(): entry.number for entry in published}
    for audit_event in audit_events:
        original = numbers.get(source_of(audit_event.event), audit_event.number)
        placed = replace(audit_event, number=min(audit_event.number, max(original, least)))
        if isinstance(audit_event.event, Imported):
            least = max(least, placed.number)
        yield placed
