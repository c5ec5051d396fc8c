"""Today's recipes and tooling. Thousands are searched at a keystroke, so they are cached."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from station.methods import parse_tooling
from station.model import (
    DocumentKind,
    Post,
    Tooling,
    ToolRecalled,
    in_order,
    posts_of,
)
from station.quality._setup._listed import Listed, searchable
from station.quality._setup._tools import Tool, with_rivals
from station.store import Store


@dataclass
class _Snapshot:
    """A station's documents as of one change. `entries` has the recipes by their journal entry."""

    as_of: object
    entries: dict[int, Listed]
    recipes: dict[str, Listed]
    tools: list[Tool]

    @cached_property
    def in_use(self) -> list[Listed]:
        return [each for each in self.recipes.values() if not each.retired]

    @cached_property
    def parts(self) -> list[list[Listed]]:
        return by_part(self.in_use)

    @cached_property
    def posts(self) -> set[Post]:
        unlike = {each.likeness: each for each in self.in_use}
        return {post for each in unlike.values() for post in posts_of(each.setup.plan)}


class Catalogue:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._snapshots: dict[tuple[str, bool], _Snapshot] = {}

    def recipes(self, station: str | None = None, *, own: bool = False) -> Mapping[str, Listed]:
        """With `own`, leaves out the plant's recipes that a bench has pulled."""
        return self._snapshot(station, own).recipes

    def in_use(self, station: str | None = None) -> Sequence[Listed]:
        return self._snapshot(station).in_use

    def parts(self) -> Sequence[Sequence[Listed]]:
        """The recipes in use, part by part."""
        return self._snapshot().parts

    def posts(self) -> set[Post]:
        """The devices that the recipes in use need."""
        return self._snapshot().posts

    def names(self) -> list[str]:
        """The IDs of every station's recipes."""
        every = [self.recipes(each, own=True) for each in self._store.documents.stations()]
        return list(every[0]) if len(every) == 1 else sorted(set().union(*every), key=in_order)

    def find(self, words: str, station: str | None = None) -> list[Listed]:
        """The recipes that have each of the words, the best match first."""
        whole = searchable(words)
        found = list(self.recipes(station, own=True).values())
        for word in map(searchable, words.split()):
            found = [each for each in found if word in each.text]
        if not whole:
            return found
        return sorted(found, key=lambda x: (whole not in x.keys, not x.keys[0].startswith(whole)))

    def tools(self, station: str | None = None, *, own: bool = False) -> list[Tool]:
        """Only this station's own are known to be recalled."""
        store = self._store
        tools = self._snapshot(station, own).tools
        if station not in (None, store.station):
            return tools
        named = {event.tooling.id for _, event in store.journal.every(ToolRecalled)}
        return [
            replace(x, recalled=store.recalls.stops(x.document.ref)) if x.tooling.id in named else x
            for x in tools
        ]

    def stock(self) -> list[Tooling]:
        return [tool.tooling for tool in self.tools() if tool.in_use and not tool.recalled]

    def _snapshot(self, station: str | None = None, own: bool = False) -> _Snapshot:
        station = station or self._store.station
        key = station, own and station != self._store.station
        snapshot, change = self._snapshots.get(key), self._store.documents.last_change()
        if snapshot is None or snapshot.as_of != change:
            entries = self._recipes_by_entry(*key, snapshot.entries if snapshot else {})
            in_turn = sorted(entries.values(), key=lambda each: in_order(each.id))
            recipes = {each.id: each for each in in_turn}
            snapshot = _Snapshot(change, entries, recipes, self._read_tools(*key))
            self._snapshots[key] = snapshot
        return snapshot

    def _recipes_by_entry(
        self, station: str, own: bool, known: Mapping[int, Listed]
    ) -> dict[int, Listed]:
        """Only those that are new are read."""
        documents = self._store.documents
        entries = documents.current_entries(DocumentKind.RECIPE, station, own=own)
        new = documents.made_by([entry for entry in entries if entry not in known])
        every = {entry: known[entry] for entry in entries if entry in known}
        every |= {entry: Listed.of(document) for entry, document in new}
        retired = documents.retired(DocumentKind.RECIPE, station)
        return {
            entry: x if x.retired == (x.id in retired) else replace(x, retired=not x.retired)
            for entry, x in every.items()
        }

    def _read_tools(self, station: str, own: bool) -> list[Tool]:
        retired = self._store.documents.retired(DocumentKind.TOOLING, station)
        current = self._store.documents.current(DocumentKind.TOOLING, station, own=own)
        current.sort(key=lambda each: in_order(each.id))
        return with_rivals([Tool(x, parse_tooling(x.content), x.id in retired) for x in current])


def by_part(recipes: Iterable[Listed]) -> list[list[Listed]]:
    parts = defaultdict(list)
    for recipe in recipes:
        parts[recipe.part].append(recipe)
    return [parts[key] for key in sorted(parts, key=lambda x: (x[0], in_order(x[1])))]
