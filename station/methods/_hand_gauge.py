"""Shared by the methods that compare a part with a master."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from station.methods._drawing import off_size
from station.methods._master import STEEL_EXPANSION, Master, calibration
from station.methods._method import Scenes
from station.methods._shell_rig import BlockAndMaster
from station.model import (
    ByHand,
    Figure,
    Influences,
    Message,
    Name,
    Plan,
    Positive,
    Procedure,
    Read,
    Recipe,
    say,
    term,
)
from station.standards import MICROMETRE

RANGE_MM = Decimal("0.5")
WALL = term("Wall thickness s3")
THICKNESS_MASTER = term("thickness master")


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


def master_figures(tooling: ThicknessMaster | BlockAndMaster | None) -> tuple[Figure, ...]:
    return (tooling.figure,) if tooling else ()


def on_master(key: str, label: str, plan: Plan, *offsets: Decimal, clause: str = "") -> Figure:
    """The master's calibrated size, plus how much more each indicator read on the part."""
    master = plan["master_mm"]
    working = " + ".join([f"{master}", *(f"({offset})" for offset in offsets)])
    return Figure(key, label, master + sum(offsets), working=working, clause=clause)


def against_master(_: Recipe, tooling: Master | None, plan: Plan) -> Influences:
    """The budget's inputs for a size that is the master's plus one indicator's offset."""
    return Influences(
        tooling=(calibration("master", plan.master, tooling),),
        indicators=(plan.part.reads[0].indicator,),
        per_kelvin_mm=STEEL_EXPANSION * (plan.limits[0].upper or 0),
    )


WALL_SCENES = Scenes("wall", "wall-master")
