"""A tool or a device as it stands today: whether it is in use, due, recalled or fit."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from station.judgement import tooling_problems
from station.methods import Setup, set_up, two_devices
from station.model import CheckStandard, Device, Document, Message, Tooling, now, say
from station.quality._setup._listed import searchable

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
