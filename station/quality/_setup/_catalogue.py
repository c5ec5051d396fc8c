"""Today's recipes and tooling. Thousands are searched at a keystroke, so they are cached."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from station.judgement import tooling_problems
from station.lots import identity
from station.methods import Setup, parse_recipe, parse_tooling, set_up, two_devices
from station.model import (
    CheckStandard,
    Device,
    Document,
    DocumentKind,
    Message,
    Tooling,
    ToolRecalled,
    in_order,
    now,
    say,
)
from station.store import Store

DUE_SOON_DAYS, _LONGEST_INTERVAL_YEARS = 30, 10


@dataclass(frozen=True)
class Listed:
    """A recipe's newest version."""

    document: Document
    retired: bool

    @property
    def id(self) -> str:
        return self.document.id

    @property
    def name(self) -> str | None:
        return self.document.content.get("name")

    @property
    def drawing(self) -> str | None:
        return self.document.content.get("drawing_number")

    @property
    def revision(self) -> str | None:
        return self.document.content.get("revision")

    @property
    def customer_part_number(self) -> str | None:
        return self.document.content.get("customer_part_number")

    @cached_property
    def setup(self) -> Setup:
        return set_up(parse_recipe(self.document.content))

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """Its ID, drawing and names, as they are searched."""
        names = (self.id, self.drawing, self.name, self.customer_part_number)
        return tuple(searchable(each or "") for each in names)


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


def searchable(text: str) -> str:
    """The same in any letter case, spacing or alphabet, and for x and ×."""
    return identity(text).replace("×", "X").replace(",", ".")


class Catalogue:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._as_of: object = None
        self._cache: dict[tuple[str, bool], tuple[dict[str, Listed], list[Tool]]] = {}

    def recipes(self, station: str | None = None, *, own: bool = False) -> Mapping[str, Listed]:
        """With `own`, leaves out the plant's recipes that a bench has pulled."""
        return self._cached(station, own)[0]

    def names(self) -> list[str]:
        """The IDs of every station's recipes."""
        stations = self._store.documents.stations()
        names = {name for station in stations for name in self.recipes(station, own=True)}
        return sorted(names, key=in_order)

    def find(self, words: str, station: str | None = None) -> list[Listed]:
        """The recipes that have each of the words, the best match first."""
        whole = searchable(words)
        wanted = [searchable(word) for word in words.split()]
        every = self.recipes(station, own=True).values()
        found = [x for x in every if all(any(w in key for key in x.keys) for w in wanted)]
        if not whole:
            return found
        return sorted(found, key=lambda x: (whole not in x.keys, not x.keys[0].startswith(whole)))

    def tools(self, station: str | None = None, *, own: bool = False) -> list[Tool]:
        """Only this station's own are known to be recalled."""
        store = self._store
        tools = self._cached(station, own)[1]
        if station not in (None, store.station):
            return tools
        named = {event.tooling.id for _, event in store.journal.every(ToolRecalled)}
        return [
            replace(x, recalled=store.recalls.stops(x.document.ref)) if x.tooling.id in named else x
            for x in tools
        ]

    def stock(self) -> list[Tooling]:
        return [tool.tooling for tool in self.tools() if tool.in_use and not tool.recalled]

    def _cached(self, station: str | None, own: bool) -> tuple[dict[str, Listed], list[Tool]]:
        station = station or self._store.station
        key = station, own and station != self._store.station
        change = self._store.documents.last_change()
        if change != self._as_of:
            self._as_of, self._cache = change, {}
        cache = self._cache  # Another thread may replace it meanwhile.
        if key not in cache:
            recipes = self._read(DocumentKind.RECIPE, *key)
            tools = self._read(DocumentKind.TOOLING, *key)
            cache[key] = (
                {document.id: Listed(document, retired) for document, retired in recipes},
                with_rivals([Tool(x, parse_tooling(x.content), retired) for x, retired in tools]),
            )
        return cache[key]

    def _read(self, kind: DocumentKind, station: str, own: bool) -> list[tuple[Document, bool]]:
        retired = self._store.documents.retired(kind, station)
        current = self._store.documents.current(kind, station, own=own)
        return [(x, x.id in retired) for x in sorted(current, key=lambda x: in_order(x.id))]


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
    ours = (x for x in tools if x.tooling.kind == setup.method.tooling_kind and x.in_use)
    fitted = ((tool, set_up(setup.recipe, tool.tooling)) for tool in ours)
    return {tool.tooling.id: _hindrance(tool, its) for tool, its in fitted if not its.plan.unfit}


def _hindrance(tool: Tool, setup: Setup) -> Message | None:
    if tool.recalled:
        return say(
            "tooling_recalled",
            "{tooling} was found out of calibration. Take it to QA.",
            tooling=tool.tooling.id,
        )
    return next(iter(tooling_problems(setup, now().date())), None)
