"""In a plant's database, a lot's history has the plant's word from when it was said."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from station.lots import Deed
from station.model import Followed, Imported, Retired, Subject, ToolRecalled, subject_of
from station.replication import Held, source_of, to_take
from station.store._journal._chain import entries_of
from station.store._journal._entry import Entry
from station.store._setup._documents import versions_in


def as_the_plant_said(
    connection: Connection,
    bench: str,
    lot: int,
    named: Sequence[Subject],
    deeds: Sequence[Deed[Any]],
    until: int,
) -> list[Deed[Any]]:
    """With the versions, recalls and retirements that the bench is yet to enter.

    A bench that ceases to follow does not escape a recall, nor in its earlier lots anything else.
    """
    turns = [deed for deed in deeds if isinstance(deed.event, Followed)]
    if not (began := next((deed for deed in reversed(turns) if deed.event.plant), None)):
        return list(deeds)
    plant, ceased = (
        began.event.plant,
        next((x.number for x in turns if x.number > began.number), until),
    )
    said = [x for kind in (ToolRecalled, Retired) for x, _ in entries_of(connection, kind, plant)]
    found = [deed for deed in deeds if subject_of(deed.event) not in named]
    for subject in named:
        about = (entry for entry in said if subject_of(entry.event) == subject)
        given = [x for x in (*versions_in(connection, plant, subject), *about) if x.number < ceased]
        ours = [deed for deed in deeds if subject_of(deed.event) == subject]
        unheard = [
            x
            for x in _unheard(bench, ours, given, until)
            if lot < ceased or isinstance(x.event, ToolRecalled)
        ]
        found += _in_their_places([*ours, *unheard], given, began.number)
    return found


def _unheard(
    bench: str, ours: Sequence[Deed[Any]], given: Sequence[Entry], last: int
) -> Iterator[Deed[Any]]:
    held = Held.of(bench, [deed.event for deed in ours])
    for event in to_take(held, [entry.handed_down() for entry in given]) if given else ():
        if origin := event.origin:
            yield Deed(last - 1, origin.key, origin.station, origin.actor, origin.at, event)


def _in_their_places(
    deeds: Sequence[Deed[Any]], given: Sequence[Entry], least: int
) -> Iterator[Deed[Any]]:
    """Each at its original's number, so that what QA knew stays known when the copy arrives.

    None moves before the bench began to follow, nor before an earlier version.
    """
    numbers: dict[str | None, int] = {entry.hash.hex(): entry.number for entry in given}
    for deed in deeds:
        original = numbers.get(source_of(deed.event), deed.number)
        placed = replace(deed, number=min(deed.number, max(original, least)))
        if isinstance(deed.event, Imported):
            least = max(least, placed.number)
        yield placed
