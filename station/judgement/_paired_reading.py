"""A part as both gauges saw it, and how fine a gauge the ram is."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from station.model import Zero
from station.standards import TENTH_MICROMETRE

LEAST_PAIRS, MOST_PAIRS = 5, 30
# A ram that moves only in steps of this or more tells nothing at our tolerances.
COARSE_MM = Decimal("0.005")
# What the rounding of two gauges, each read twice, can explain.
CLOSE_MM = Decimal("0.003")
_STEADY_MM = Decimal("0.002")


class PairedReading(NamedTuple):
    """A part against its zero: how much more the indicator read, and how far the ram went on."""

    record: str
    zero: str
    offset_mm: Decimal
    advance_mm: Decimal
    # The ram repeated itself in the strokes of that zero.
    steady: bool = False

    @property
    def difference_mm(self) -> Decimal:
        """At the same load, the ram stops short by as much as the indicator reads more."""
        return self.offset_mm + self.advance_mm


def step_of(lengths: Sequence[Decimal]) -> Decimal:
    """The largest step of which all are multiples."""
    return math.gcd(*(int(each / TENTH_MICROMETRE) for each in lengths)) * TENTH_MICROMETRE


def is_coarse(lengths: Sequence[Decimal]) -> bool:
    return not 0 < step_of(lengths) < COARSE_MM


def is_steady(zero: Zero) -> bool:
    return zero.ram_spread_mm is not None and zero.ram_spread_mm <= _STEADY_MM
