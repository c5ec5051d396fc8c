"""What a method works out before any part is measured: limits, conditions and steps."""

from dataclasses import dataclass
from decimal import ROUND_05UP, Decimal
from typing import Self

from station.model._message import Frozen, Message, term
from station.model._values import INCH_MM

_MANDREL = term("mandrel")


class Limit(Frozen):
    """A characteristic to be taken. An attribute is 1 for yes and 0 for no."""

    name: str
    label: str
    unit: str = "mm"
    lower: Decimal | None = None
    upper: Decimal | None = None
    attribute: bool = False
    decisive: bool = True
    # Its drawing is in inches. It is judged and stored in mm all the same.
    inches: bool = False

    @property
    def as_drawn(self) -> Self:
        """For showing only."""
        if not self.inches:
            return self
        lengths = {key: self.drawn(mm) for key, mm in self if isinstance(mm, Decimal)}
        return self.model_copy(update={**lengths, "unit": term("inch"), "inches": False})

    def drawn(self, value: Decimal) -> Decimal:
        """ROUND_05UP never rounds onto a limit that the value misses."""
        if not self.inches:
            return value
        rounded = (value / INCH_MM).quantize(Decimal("0.00001"), ROUND_05UP)
        return rounded if rounded != round(rounded, 4) else round(rounded, 4)

    def admits(self, value: Decimal) -> bool:
        above_lower = self.lower is None or value >= self.lower
        return above_lower and (self.upper is None or value <= self.upper)


@dataclass(frozen=True)
class Figure:
    """One line of a calculation. `computed` is set where the drawing states another value."""

    key: str
    label: str
    value: Decimal
    unit: str = "mm"
    working: str = ""
    clause: str = ""
    computed: Decimal | None = None


@dataclass(frozen=True)
class Load:
    force_n: Decimal
    tolerance_percent: Decimal
    speed_mm_s: Decimal
    slowest_mm_s: Decimal
    fastest_mm_s: Decimal

    @property
    def band_n(self) -> tuple[Decimal, Decimal]:
        margin = self.force_n * self.tolerance_percent / 100
        return self.force_n - margin, self.force_n + margin


@dataclass(frozen=True)
class Climate:
    coldest_c: Decimal
    warmest_c: Decimal
    difference_c: Decimal | None = None
    soak_h: Decimal | None = None


@dataclass(frozen=True)
class Read:
    """Read an indicator once it has settled. The method gets it less the master's reading."""

    name: str
    step_mm: Decimal
    range_mm: Decimal
    indicator: str = "main"
    # A dial read by eye may be allowed a coarser step.
    dial_step_mm: Decimal | None = None


@dataclass(frozen=True)
class UnderLoad:
    """Apply the load, have what it `asks` typed, take the readings, release."""

    load: Load
    reads: tuple[Read, ...]
    asks: "AskValue | None" = None


@dataclass(frozen=True)
class ByHand:
    """Read a gauge that the operator applies, then have it taken off, which shows it is alive.

    `then` is +1 or -1 if the reading is known to rise or to fall when the gauge is taken off.
    `where` tells the operator where to apply it. A polled gauge is then read after they confirm.
    """

    read: Read
    take_off: Message
    then: int = 0
    where: Message | None = None


@dataclass(frozen=True)
class Prompt:
    """Wait until the operator has done this."""

    text: Message


@dataclass(frozen=True)
class AskValue:
    """A number that the operator measures. One outside `possible` is refused as a typing error.

    Its limit is the one of its `name`, or if it is one of several points, the one named in `of`.
    """

    name: str
    text: Message
    unit: str = "mm"
    possible: tuple[Decimal, Decimal] | None = None
    of: str | None = None
    # What one `unit` is in the unit of its limit. The answer is stored in that.
    scale: Decimal = Decimal(1)


@dataclass(frozen=True)
class AskYesNo:
    """The method gets 1 for yes and 0 for no."""

    name: str
    text: Message


Step = UnderLoad | ByHand | Prompt | AskValue | AskYesNo


def reads_of(step: Step) -> tuple[Read, ...]:
    if isinstance(step, ByHand):
        return (step.read,)
    return step.reads if isinstance(step, UnderLoad) else ()


def question_of(step: Step) -> AskValue | AskYesNo | None:
    if isinstance(step, UnderLoad):
        return step.asks
    return step if isinstance(step, AskValue | AskYesNo) else None


@dataclass(frozen=True)
class RigLimits:
    """What studies of the rig must show for sizes of this `band`; None where none is agreed."""

    band: str
    uncertainty_mm: Decimal | None
    comparability_mm: Decimal | None


@dataclass(frozen=True)
class Window:
    """Ranges of true size: what `passes`, what is `drawn`, and what rounding has `explained`."""

    passes: tuple[Decimal, Decimal]
    drawn: tuple[Decimal, Decimal]
    explained: tuple[Decimal, Decimal]


@dataclass(frozen=True)
class Size:
    """The drawing's size, where the first characteristic only stands for it, as Δz does."""

    limit: Limit
    at_nought_mm: float
    gain: float

    def of(self, value: float) -> float:
        return self.at_nought_mm + self.gain * value


@dataclass(frozen=True)
class Procedure:
    """What the operator is told before Start, and what happens after it."""

    instruction: Message
    steps: tuple[Step, ...]

    @property
    def loads(self) -> tuple[Load, ...]:
        return tuple(step.load for step in self.steps if isinstance(step, UnderLoad))

    @property
    def reads(self) -> tuple[Read, ...]:
        return tuple(read for step in self.steps for read in reads_of(step))

    @property
    def questions(self) -> tuple[AskValue | AskYesNo, ...]:
        return tuple(question for question in map(question_of, self.steps) if question)


@dataclass(frozen=True)
class Plan:
    """The first limit is the one that the operator's page charts."""

    figures: tuple[Figure, ...]
    limits: tuple[Limit, ...]
    part: Procedure
    zero: Procedure | None = None
    master: str = _MANDREL
    climate: Climate | None = None
    advice: tuple[Message, ...] = ()
    # What the recipe states to no effect. A stored recipe may; a new one is refused.
    ignored: tuple[Message, ...] = ()
    unfit: tuple[Message, ...] = ()
    drawing_block: tuple[Message, ...] = ()
    rig_limits: RigLimits | None = None
    # Where the verdict is on something other than the drawing's own size.
    window: Window | None = None
    size: Size | None = None
    # Each part needs a serial number, and the job a melt number.
    traceable: bool = False
    # How much more a part deflects under the load than the master, where that tells them apart.
    extra_deflection_mm: Decimal | None = None
    # Limits whose values come from the same gauge in the same way, and so share its budget.
    shares_first_budget: tuple[str, ...] = ()
    # The method's own plan, where the recipe has added characteristics to it.
    before_additions: "Plan | None" = None

    @property
    def bare(self) -> "Plan":
        return self.before_additions or self

    def limit_for(self, question: AskValue) -> Limit | None:
        name = question.of or question.name
        return next((limit for limit in self.limits if limit.name == name), None)

    def get(self, key: str) -> Decimal | None:
        return next((figure.value for figure in self.figures if figure.key == key), None)

    def __getitem__(self, key: str) -> Decimal:
        return {figure.key: figure.value for figure in self.figures}[key]
