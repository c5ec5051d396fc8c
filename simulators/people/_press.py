"""A press whose die wears or chips, and the boxes of bushes that it has truly made."""

from dataclasses import dataclass, field
from random import Random

from simulators.people._lots import CENTRE_MM, UPPER_MM, TrueBush

PARTS_A_BOX, MINUTES_A_BOX = 400, 10
_SIGMA_MM = 0.003


@dataclass
class TruePress:
    """`boxes` has a typical bush of each, oldest first. The die grows by `wear_mm` a box."""

    chance: Random
    wear_mm: float = 0.0
    centre_mm: float = CENTRE_MM
    boxes: list[TrueBush] = field(default_factory=list)

    @property
    def count(self) -> int:
        return PARTS_A_BOX * len(self.boxes)

    def fill_a_box(self) -> None:
        self.centre_mm += self.wear_mm
        self.boxes.append(TrueBush(None, self.centre_mm))

    def piece(self) -> TrueBush:
        """One of those that it has just made."""
        return TrueBush(None, self.chance.gauss(self.centre_mm, _SIGMA_MM))

    def chip_the_die(self) -> None:
        self.centre_mm = UPPER_MM + self.chance.uniform(0.01, 0.05)

    def set_anew(self, *, badly: bool = False) -> None:
        error_mm = UPPER_MM - CENTRE_MM + 0.01 if badly else self.chance.uniform(-0.01, 0.005)
        self.centre_mm = CENTRE_MM + error_mm
