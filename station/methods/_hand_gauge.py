"""Shared by the methods that read a gauge which the operator applies."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from station.methods._drawing import off_size
from station.methods._master import RANGE_MM, Master
from station.methods._method import Scenes
from station.model import (
    ByHand,
    Figure,
    Message,
    Name,
    Positive,
    Procedure,
    Read,
    Recipe,
    say,
    term,
)
from station.standards import MICROMETRE

WALL = term("Wall thickness s3")
THICKNESS_MASTER = term("thickness master")
WALL_SCENES = Scenes("wall", "wall-master")


class HandRecipe(Recipe):
    """If the settings have no indicator named `indicator`, the readings are typed."""

    indicator: Name = "hand"

    def read(self, name: str, range_mm: Decimal = RANGE_MM, step_mm: Decimal = MICROMETRE) -> Read:
        return Read(name, step_mm, range_mm, self.indicator)

    def wall(self, name: str) -> ByHand:
        """The step that reads a wall. The reading falls when the part is taken out."""
        return ByHand(self.read(name), say("take_off", "Take it out of the gauge."), then=-1)

    def wall_zero(self) -> Procedure:
        return Procedure(
            say("put_master", "Put the thickness master in the gauge."), (self.wall("master"),)
        )


class ThicknessMaster(Master):
    called = term("Thickness master")

    kind: Literal["thickness-master"] = "thickness-master"
    thickness_mm: Positive

    @property
    def figure(self) -> Figure:
        return Figure("master_mm", term("Master"), self.thickness_mm)

    def unfit_for(self, wall: Decimal) -> Iterator[Message]:
        return off_size(term("Master"), self.thickness_mm, wall, RANGE_MM / 2)
