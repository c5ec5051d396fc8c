"""The bench's own measuring devices. They are stored, versioned and recalled as tooling is."""

from abc import abstractmethod
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from station.model._documents import Document
from station.model._message import Message, Term, say, term
from station.model._plan import Plan
from station.model._tooling import Tooling
from station.model._values import Line, Name, Number, parse_number

_Millimetres = Annotated[Decimal, Field(gt=0, le=Decimal("0.1")), BeforeValidator(parse_number)]
_UpToFive = Annotated[Decimal, Field(gt=0, le=5), BeforeValidator(parse_number)]


class Post(NamedTuple):
    """Where a device serves: its kind, and for an indicator its name in settings and recipes."""

    kind: str
    name: str = ""

    @property
    def title(self) -> Message:
        if self.kind == "indicator":
            return _indicator(self.name)
        if self.kind == "thermometer":
            return say("thermometer", "Thermometer")
        return say("force_sensor", "Force sensor")


@lru_cache
def _indicator(name: str) -> Message:
    """Cached, because every verdict's budget needs this title."""
    return say("indicator", "Indicator “{name}”", name=name)


FORCE_SENSOR, THERMOMETER = Post("force-sensor"), Post("thermometer")


class Errors(NamedTuple):
    """`found` is the greatest error that this calibration found, before any adjustment."""

    limit: Decimal
    found: Decimal | None
    unit: Term

    @property
    def were_too_great(self) -> bool:
        return self.found is not None and abs(self.found) > self.limit


class Device(Tooling):
    serial_number: Name
    name: Line | None = None
    in_use: bool = True
    # Entered at a plant: the one bench that has it.
    bench: Name | None = None

    def faults(self) -> Iterator[Message]:
        errors = self.errors
        if errors.were_too_great:
            yield say(
                "found_out",
                "Its calibration found an error of {found} {unit}, and the limit is {limit}. What "
                "it judged before that is in doubt.",
                found=errors.found,
                limit=errors.limit,
                unit=errors.unit,
            )

    @property
    def post(self) -> Post:
        return Post(self.kind)

    def serves(self, stored: Document) -> bool:
        """Whether the device is in use at the station that stored this document."""
        return self.in_use and not (stored.origin and self.bench not in (None, stored.station))

    @property
    @abstractmethod
    def errors(self) -> Errors: ...


class ForceSensor(Device):
    """Its errors are shares of the reading."""

    called = term("Force sensor")

    kind: Literal["force-sensor"] = "force-sensor"
    error_limit_percent: _UpToFive
    error_found_percent: Number | None = None

    @property
    def errors(self) -> Errors:
        return Errors(self.error_limit_percent, self.error_found_percent, Term("%"))


class Indicator(Device):
    called = term("Indicator")

    kind: Literal["indicator"] = "indicator"
    indicator: Name = "main"
    error_limit_mm: _Millimetres
    error_found_mm: Number | None = None

    @property
    def post(self) -> Post:
        return Post(self.kind, self.indicator)

    @property
    def errors(self) -> Errors:
        return Errors(self.error_limit_mm, self.error_found_mm, term("mm"))


class Thermometer(Device):
    called = term("Thermometer")

    kind: Literal["thermometer"] = "thermometer"
    error_limit_c: _UpToFive
    error_found_c: Number | None = None

    @property
    def errors(self) -> Errors:
        return Errors(self.error_limit_c, self.error_found_c, Term("°C"))


DEVICE_KINDS: dict[str, type[Device]] = {
    model.model_fields["kind"].default: model for model in (ForceSensor, Indicator, Thermometer)
}


def posts_of(plan: Plan) -> list[Post]:
    """The devices that a verdict rests on, whether they are wired or read by eye."""
    names = dict.fromkeys(read.indicator for read in plan.part.reads)
    posts = [FORCE_SENSOR] if plan.part.loads else []
    posts += [Post("indicator", name) for name in names]
    if plan.climate:
        posts.append(THERMOMETER)
    return posts
