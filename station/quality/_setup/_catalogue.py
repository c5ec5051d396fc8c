"""Today's recipes and tooling. Thousands are searched at a keystroke, so they are cached."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from station.judgement import tooling_problems
from station.methods import Setup, parse_tooling, set_up, two_devices
from station.model import (
    CheckStandard,
    Device,
    Document,
    DocumentKind,
    Message,
    Post,
    Tooling,
    ToolRecalled,
    in_order,
    now,
    posts_of,
    say,
)
from station.quality._setup._listed import Listed, searchable
from station.store import Store

DUE_SOON_DAYS, _LONGEST_INTERVAL_YEARS = 30, 10


@dataclass(frozen=True)
class Tool:
    document: Document
    tooling: Tooling
    retired: bool
    recalled: bool = False
    # The other devices that are in use in its place.
    rivals: tuple[str, ...] = ()

    @property
    def problems(self) -> list[Message]:
        return [*self.tooling.faults(), *(two_devices(self.tooling.id, x) for x in self.rivals)]

    @property
    def device(self) -> Device | None:
        return self.tooling if isinstance(self.tooling, Device) else None

    @property
    def standard(self) -> CheckStandard | None:
        return self.tooling if isinstance(self.tooling, CheckStandard) else None

    @property
    def in_use(self) -> bool:
        return self.device.serves(self.document) if self.device else not self.retired

    @property
    def days_left(self) -> int:
        return (self.tooling.calibration_due - now().date()).days

    @property
    def due_soon(self) -> bool:
        return self.days_left <= DUE_SOON_DAYS

    def has(self, words: str) -> bool:
        """Whether the words are in its ID, its certificate's number or its serial number."""
        serial = self.device.serial_number if self.device else None
        names = (self.tooling.id, self.tooling.certificate, serial)
        return any(searchable(words) in searchable(each or "") for each in names)


@dataclass
class _Shelf:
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
        self._shelves: dict[tuple[str, bool], _Shelf] = {}

    def recipes(self, station: str | None = None, *, own: bool = False) -> Mapping[str, Listed]:
        """With `own`, leaves out the plant's recipes that a bench has pulled."""
        return self._shelf(station, own).recipes

    def in_use(self, station: str | None = None) -> Sequence[Listed]:
        return self._shelf(station).in_use

    def parts(self) -> Sequence[Sequence[Listed]]:
        """The recipes in use, part by part."""
        return self._shelf().parts

    def posts(self) -> set[Post]:
        """The devices that the recipes in use need."""
        return self._shelf().posts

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
        tools = self._shelf(station, own).tools
        if station not in (None, store.station):
            return tools
        named = {event.tooling.id for _, event in store.journal.every(ToolRecalled)}
        return [
            replace(x, recalled=store.recalls.stops(x.document.ref)) if x.tooling.id in named else x
            for x in tools
        ]

    def stock(self) -> list[Tooling]:
        return [tool.tooling for tool in self.tools() if tool.in_use and not tool.recalled]

    def _shelf(self, station: str | None = None, own: bool = False) -> _Shelf:
        station = station or self._store.station
        key = station, own and station != self._store.station
        shelf, change = self._shelves.get(key), self._store.documents.last_change()
        if shelf is None or shelf.as_of != change:
            entries = self._recipes_by_entry(*key, shelf.entries if shelf else {})
            in_turn = sorted(entries.values(), key=lambda each: in_order(each.id))
            recipes = {each.id: each for each in in_turn}
            shelf = self._shelves[key] = _Shelf(change, entries, recipes, self._read_tools(*key))
        return shelf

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


def with_rivals(tools: list[Tool]) -> list[Tool]:
    def place_of(tool: Tool) -> object:
        """A plant's device for any bench gives way to a bench's own."""
        assert tool.device
        return tool.device.post, tool.device.bench, bool(tool.document.origin)

    places = defaultdict(list)
    for tool in (each for each in tools if each.device and each.in_use):
        places[place_of(tool)].append(tool.tooling.id)
    rivals = {x: tuple(y for y in names if y != x) for names in places.values() for x in names}
    return [replace(x, rivals=rivals[x.tooling.id]) if x.tooling.id in rivals else x for x in tools]


def odd_dates(tooling: Tooling) -> Iterator[Message]:
    today = now().date()
    if tooling.calibrated_on and tooling.calibrated_on > today:
        yield say("odd_date", "The day of its calibration is still to come. Check it.")
    elif tooling.calibration_due.year > today.year + _LONGEST_INTERVAL_YEARS:
        yield say("odd_date", "Its next calibration is over ten years away. Check the date.")


def fitting(setup: Setup, tools: list[Tool]) -> dict[str, Message | None]:
    """The tooling in use whose sizes suit the recipe, each with why it cannot serve today."""
    kind = setup.method.tooling_kind
    ours = (x for x in tools if x.tooling.kind == kind and x.in_use)
    near = (x for x in ours if not setup.method.cannot_fit(setup.plan, x.tooling))
    fitted = ((tool, set_up(setup.recipe, tool.tooling)) for tool in near)
    return {tool.tooling.id: _hindrance(tool, its) for tool, its in fitted if not its.plan.unfit}


def _hindrance(tool: Tool, setup: Setup) -> Message | None:
    if tool.recalled:
        return say(
            "tooling_recalled",
            "{tooling} was found out of calibration. Take it to QA.",
            tooling=tool.tooling.id,
        )
    return next(iter(tooling_problems(setup, now().date())), None)
