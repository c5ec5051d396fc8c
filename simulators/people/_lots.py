"""Lots as they truly are: bushes of the worked example of ISO 3547-2."""

import math
from dataclasses import dataclass
from enum import Enum
from random import Random

from simulators._physics._pieces import Bush
from simulators._scenario import Drawing

BLOCK_MM, LOAD_N, LOWER_MM, UPPER_MM = 34.072, 9500, -0.065, 0.0
CENTRE_MM, SIGMA_MM = (LOWER_MM + UPPER_MM) / 2, 0.007
_DRAWING = Drawing()
_STRAYS = 0.04


class Sample(Enum):
    """For lots of 26 to 50: the least sample, and how many of it may be bad."""

    AQL = 8, 1  # ISO 2859-1, AQL 6.5, level II. Tightened, it is 13 and 1.
    ZERO_DEFECT = 7, 0  # A limiting share of 25 %, at a risk of 10 %.

    def __init__(self, size: int, accept: int) -> None:
        self.size, self.accept = size, accept


@dataclass(eq=False)
class TrueBush:
    """`delta_z_mm` is what a perfect bench would find."""

    serial: str | None
    delta_z_mm: float
    crushed: bool = False

    @property
    def outside_mm(self) -> float:
        """Negative within the limits."""
        return max(self.delta_z_mm - UPPER_MM, LOWER_MM - self.delta_z_mm)

    def piece(self, error_mm: float = 0.0) -> Bush:
        """The bush for which a perfect bench would find `delta_z_mm` plus this error."""
        small, large = (_delta_z(_DRAWING.bush(BLOCK_MM + step)) for step in (0, 1))
        return _DRAWING.bush(BLOCK_MM + (self.delta_z_mm + error_mm - small) / (large - small))


@dataclass(frozen=True)
class TrueLot:
    """`counted` is whether its papers give the quantity."""

    name: str
    bushes: list[TrueBush]
    counted: bool
    sample: Sample | None

    @property
    def numbered(self) -> bool:
        return self.bushes[0].serial is not None

    @property
    def quantity(self) -> int | None:
        return len(self.bushes) if self.counted else None


def make_lot(chance: Random, name: str) -> TrueLot:
    sample = chance.choices([None, Sample.AQL, Sample.ZERO_DEFECT], [17, 2, 1])[0]
    smallest, largest = (26, 40) if sample else chance.choices([(4, 6), (13, 24)], [24, 1])[0]
    numbered = chance.random() < 0.5
    bushes = [
        TrueBush(f"A{number + 1:03}" if numbered else None, _made(chance))
        for number in range(chance.randint(smallest, largest))
    ]
    bushes[-1].delta_z_mm = CENTRE_MM  # Every lot has something to release.
    return TrueLot(name, bushes, bool(sample) or chance.random() < 0.5, sample)


def _made(chance: Random) -> float:
    if chance.random() < _STRAYS:
        return chance.uniform(LOWER_MM - 0.03, UPPER_MM + 0.03)
    return chance.gauss(CENTRE_MM, SIGMA_MM)


def _delta_z(bush: Bush) -> float:
    return bush.lift_mm(BLOCK_MM, 20) - bush.yield_mm(LOAD_N, math.inf)
