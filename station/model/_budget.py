"""An uncertainty budget: its inputs, each with its source, and their sum."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from functools import cached_property
from typing import NamedTuple

from station.model._message import Message
from station.standards import TENTH_MICROMETRE

COVERAGE = 2
_ONE, _NOUGHT = Decimal(1), Decimal(0)


class Divisor(NamedTuple):
    """What makes a standard uncertainty of a stated figure."""

    text: str
    value: Decimal

    @classmethod
    def of(cls, value: Decimal | int) -> "Divisor":
        return cls(f"{value}", Decimal(value))


AS_A_LIMIT, AS_A_STEP = (Divisor(f"√{n}", Decimal(n).sqrt()) for n in (3, 12))
AS_A_DEVIATION = Divisor.of(1)


class Contribution(NamedTuple):
    """`gain` is millimetres of the result for each `unit`. If it or `value` is not known,
    `source` says how to make it known."""

    key: str
    label: Message
    source: Message
    value: Decimal | None
    divisor: Divisor = AS_A_LIMIT
    gain: Decimal | None = _ONE
    unit: str = "mm"

    @property
    def standard_mm(self) -> Decimal | None:
        if self.value is None or self.gain is None:
            return None
        return abs(self.value * self.gain) / self.divisor.value


@dataclass(frozen=True)
class Budget:
    """While any input is `unknown`, the sums are only the least that they can be."""

    lines: tuple[Contribution, ...]

    @property
    def unknown(self) -> list[Contribution]:
        return [line for line in self.lines if line.value is None or line.gain is None]

    @cached_property
    def standard_mm(self) -> Decimal:
        known = filter(None, (line.standard_mm for line in self.lines))
        return sum((each**2 for each in known), _NOUGHT).sqrt()

    @property
    def expanded_mm(self) -> Decimal:
        return (COVERAGE * self.standard_mm).quantize(TENTH_MICROMETRE, ROUND_CEILING)

    def share_percent(self, tolerance_mm: Decimal) -> Decimal:
        """Q of ISO 22514-7."""
        return 100 * 2 * COVERAGE * self.standard_mm / tolerance_mm


@dataclass(frozen=True)
class Influences:
    """How a method's first characteristic depends on what it is measured with, and on its world."""

    tooling: tuple[Contribution, ...]
    indicators: tuple[str, ...]
    # For each degree that the part is warmer than the master.
    per_kelvin_mm: Decimal
    gain: Decimal = _ONE
    # Under the whole load, where there is one and the method can work that out.
    yields_mm: Decimal | None = None
    # For each degree that both are off 20 °C, where the part is not of the tooling's steel.
    mismatch_per_kelvin_mm: Decimal = _NOUGHT
