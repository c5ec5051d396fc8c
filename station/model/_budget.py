"""An uncertainty budget: its inputs, each with its source, and their sum."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from functools import cached_property
from typing import NamedTuple

from station.model._message import Message
from station.standards import TENTH_MICROMETRE

COVERAGE = 2


class Divisor(NamedTuple):
    """A stated figure divided by this is a standard uncertainty."""

    text: str
    value: Decimal

    @classmethod
    def of(cls, value: Decimal | int) -> "Divisor":
        return cls(f"{value}", Decimal(value))


# Both are rectangular distributions: a limit is half the width, and a step is all of it.
AS_A_LIMIT = Divisor("√3", Decimal(3).sqrt())
AS_A_STEP = Divisor("√12", Decimal(12).sqrt())
AS_A_DEVIATION = Divisor.of(1)


class Contribution(NamedTuple):
    """One line of a budget. `gain` is millimetres of the result for each `unit`.

    If `gain` or `value` is unknown, `source` says how to supply it.
    """

    key: str
    label: Message
    source: Message
    value: Decimal | None
    divisor: Divisor = AS_A_LIMIT
    gain: Decimal | None = Decimal(1)
    unit: str = "mm"

    @property
    def standard_mm(self) -> Decimal | None:
        if self.value is None or self.gain is None:
            return None
        return abs(self.value * self.gain) / self.divisor.value


@dataclass(frozen=True)
class Budget:
    """While any input is `unknown`, the sums are only lower bounds."""

    lines: tuple[Contribution, ...]

    @property
    def unknown(self) -> list[Contribution]:
        return [line for line in self.lines if line.value is None or line.gain is None]

    @cached_property
    def standard_mm(self) -> Decimal:
        standards = (line.standard_mm for line in self.lines)
        return sum((u**2 for u in standards if u), Decimal(0)).sqrt()

    @property
    def expanded_mm(self) -> Decimal:
        return (COVERAGE * self.standard_mm).quantize(TENTH_MICROMETRE, ROUND_CEILING)

    def share_percent(self, tolerance_mm: Decimal) -> Decimal:
        """Q of ISO 22514-7."""
        return 100 * 2 * COVERAGE * self.standard_mm / tolerance_mm


@dataclass(frozen=True)
class Influences:
    """How a method's first characteristic depends on tooling, indicators, temperature and load."""

    tooling: tuple[Contribution, ...]
    indicators: tuple[str, ...]
    # For each degree that the part is warmer than the master.
    per_kelvin_mm: Decimal
    gain: Decimal = Decimal(1)
    # The part's deflection under the whole load, if the method can work it out.
    deflection_mm: Decimal | None = None
    # For each degree that both are off 20 °C, where the part is not of the tooling's steel.
    mismatch_per_kelvin_mm: Decimal = Decimal(0)
