"""At a plant, a lot's history has all that the plant knows, whether its bench has heard or not."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, select

from station.lots import AuditEvent
from station.model import Imported, Retired, Subject, ToolRecalled, subject_of
from station.store._journal._chain import entries_since
from station.store._journal._entry import Entry
from station.store._plant._set_up import source_of, to_hand
from station.store._setup._versions import versions_in
from station.store._sql._tables import followers


def as_the_plant_said(
    connection: Connection,
    bench: str,
    named: Sequence[Subject],
    audit_events: Sequence[AuditEvent[Any]],
    until: int,
) -> list[AuditEvent[Any]]:
    """Adds the versions, recalls and retirements that the plant has yet to hand to the bench."""
    joined = connection.execute(select(followers).where(followers.c.station == bench)).first()
    if not joined or joined.since >= until:
        return list(audit_events)
    said = entries_since(connection, joined.plant, 0, (ToolRecalled, Retired))
    found = [item for item in audit_events if subject_of(item.event) not in named]
    for subject in named:
        about = (entry for entry in said if subject_of(entry.event) == subject)
        entries = (*versions_in(connection, joined.plant, subject), *about)
        published = [entry for entry in entries if entry.number < until]
        ours = [item for item in audit_events if subject_of(item.event) == subject]
        held = [item.event for item in ours]
        for event in to_hand(bench, held, [entry.handed_down() for entry in published]):
            if origin := event.origin:
                said_by = origin.key, origin.station, origin.actor, origin.at
                ours.append(AuditEvent(until - 1, *said_by, event))
        found += _in_their_places(ours, published, joined.since)
    return found


def _in_their_places(
    audit_events: Sequence[AuditEvent[Any]], published: Sequence[Entry], least: int
) -> Iterator[AuditEvent[Any]]:
    """Give each copy its original's number, so that QA's answers still hold when it arrives.

    No copy moves to before `least`, when the bench joined, nor to before an earlier version.
    """
    numbers = {source_of(entry.handed_down()): entry.number for entry in published}
    for audit_event in audit_events:
        original = numbers.get(source_of(audit_event.event), audit_event.number)
        placed = replace(audit_event, number=min(audit_event.number, max(original, least)))
        if isinstance(audit_event.event, Imported):
            least = max(least, placed.number)
        yield placed
