"""What can happen to a lot. Whoever plays a script gives each act its effect."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from simulators.people._lots import TrueBush


@dataclass(eq=False)
class Act:
    """Compared by identity, so that a script can tell two acts with equal fields apart."""


@dataclass(eq=False)
class Become(Act):
    """The bench's true `Condition` changes, and nobody notices."""

    changes: Mapping[str, float]


@dataclass(eq=False)
class Slip(Act):
    """The indicator moves in its holder, for good."""

    mm: float


class Restart(Act):
    """The station's PC is switched off and on."""


@dataclass(eq=False)
class Night(Act):
    """The PC and the indicator are switched off and on. The indicator then shows `mm` more."""

    mm: float


@dataclass(eq=False)
class Sleep(Act):
    """The PC sleeps through the night. The bench cools, which moves the reading by `mm`."""

    mm: float


class FlatBattery(Act):
    """The PC starts with its clock ten years back. It is set when the bench asks for that."""


@dataclass(eq=False)
class Remount(Act):
    """The block is taken off and put back, so that the ram meets it `mm` later."""

    mm: float


@dataclass(eq=False)
class Choose(Act):
    """`loose` takes the recipe of a like bush with wider limits."""

    name: str
    quantity: int | None
    loose: bool = False


@dataclass(eq=False)
class Zero(Act):
    """On the mandrel, unless a bush is given."""

    bush: TrueBush | None = None


@dataclass(eq=False)
class Measure(Act):
    """The verdict is taken for `bush`, whatever is `inside` the block."""

    bush: TrueBush
    serial: str | None
    inside: TrueBush | Literal["mandrel", "nothing"]
    stroke: Literal["sound", "spoilt", "overload"] = "sound"
    request: Literal["new", "sent twice", "old key"] = "new"


class TopUp(Act):
    """More bushes, if the bench asks for a larger sample."""


class MeasureAgain(Act):
    """The operator measures whatever QA has sent back."""


@dataclass(eq=False)
class End(Act):
    unchecked: bool = False


class Close(Act):
    """The lot goes to QA."""


class FalseStart(Act):
    """Another lot is chosen and zeroed, and then cancelled."""


class Calibrate(Act):
    """The tooling's true sizes are entered."""


@dataclass(eq=False)
class CalibrateSensor(Act):
    """The force sensor's true error is entered as found, or else left out."""

    as_found: bool = True


@dataclass(eq=False)
class Recall(Act):
    """QA recalls the tooling or the force sensor, with the dates that are offered."""

    sensor: bool = False


@dataclass(eq=False)
class Draw(Act):
    """The lot gets a recipe of its own with this under [drawing], unless that is refused."""

    stated: Mapping[str, float]


@dataclass(eq=False)
class Revise(Act):
    """A new version of the recipe, its lower limit too low by so much."""

    too_low_mm: float = 0.0


class Study(Act):
    """The rig's uncertainty study, which it passes if it is sound."""


class FreezeChart(Act):
    """From now on a stray bush raises an alarm."""


class Forward(Act):
    """A plant gets all that the bench has."""


@dataclass(eq=False)
class Decide(Act):
    """On the last record of each bush. Unless `current`, on those that the plant has so far."""

    decision: Literal["concession", "reject", "remeasure", "void"]
    bushes: list[TrueBush] = field(default_factory=list)
    current: bool = True


@dataclass(eq=False)
class Overrule(Act):
    """A colleague rejects the bush; QA concedes it on a page from before that."""

    bush: TrueBush


@dataclass(eq=False)
class Correct(Act):
    """The lot that is called `name` gets its true name and quantity."""

    name: str


class Review(Act):
    """QA brings the lot to an end now."""


class Hold(Act):
    """QA puts the lot on hold, if it has been released."""
