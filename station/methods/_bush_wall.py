"""ISO 3547-2, clause 5: the wall thickness of a wrapped bush, on lines round it."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from station.methods._drawing import NOT_BOTH
from station.methods._hand_gauge import THICKNESS_MASTER, HandRecipe, ThicknessMaster
from station.methods._master import against_master, master_figures, on_master
from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._sizes import Sized
from station.methods._standards import ISO_3547_2
from station.model import (
    ByHand,
    Figure,
    InputError,
    Limit,
    Plan,
    Positive,
    Procedure,
    require_order,
    say,
    term,
)
from station.standards import iso3547

CLAUSE = "ISO 3547-2, 5"
LEAST, GREATEST = term("Least wall s3"), term("Greatest wall s3")
# Far wider than any series of ISO 3547-1, so that only a misplaced decimal point is refused.
_WIDEST_SHARE = Decimal("0.2")


class Bush(Sized):
    limit_keys = ("wall_min_mm", "wall_max_mm")
    widest_mm = Decimal("0.15")

    outside_diameter_mm: Positive
    width_mm: Positive
    wall_min_mm: Positive
    wall_max_mm: Positive

    @model_validator(mode="before")
    @classmethod
    def _no_bore(cls, given: object) -> object:
        if isinstance(given, dict) and {"inside_min_mm", "inside_max_mm"} & set(given):
            raise InputError(NOT_BOTH)
        return given

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        require_order("wall_min_mm", self.wall_min_mm, "wall_max_mm", self.wall_max_mm)
        if 2 * self.wall_max_mm >= self.outside_diameter_mm:
            raise InputError(
                say("no_bore", "wall_max_mm must be less than half of outside_diameter_mm.")
            )
        if self.wall_max_mm - self.wall_min_mm > _WIDEST_SHARE * self.wall_max_mm:
            raise InputError(
                say(
                    "tolerance_too_wide",
                    "wall_min_mm is over a fifth below wall_max_mm. Check both.",
                )
            )
        return self


class BushWallRecipe(HandRecipe):
    part: Bush
    points_per_line: int = Field(default=3, ge=1, le=8)


def plan(recipe: BushWallRecipe, tooling: ThicknessMaster | None) -> Plan:
    bush = recipe.part
    lines = iso3547.measuring_lines(bush.width_mm)
    least, most = bush.wall_min_mm, bush.wall_max_mm
    steps = tuple(_steps(recipe, lines))
    working = f"B = {bush.width_mm}: {'; '.join(map(str, lines))}"
    figures = (
        Figure("measuring_lines", term("Measuring lines"), Decimal(len(lines)), "", working),
        Figure("points_per_line", term("Points on each line"), Decimal(recipe.points_per_line), ""),
    )
    return Plan(
        figures=figures + master_figures(tooling),
        limits=(
            Limit(name="wall_least", label=LEAST, lower=least, upper=most),
            Limit(name="wall_greatest", label=GREATEST, lower=least, upper=most),
        ),
        part=Procedure(
            say(
                "put_part",
                "Put a bush in the gauge, {distance} mm from one end and {angle}° from the split. "
                "Keep clear of holes, grooves and dents.",
                distance=lines[0],
                angle=_angles(recipe)[0],
            ),
            steps,
        ),
        zero=recipe.wall_zero(),
        master=THICKNESS_MASTER,
        unfit=tuple(tooling.unfit_for(most)) if tooling else (),
        shares_first_budget=("wall_greatest",),
    )


def judge(recipe: BushWallRecipe, plan: Plan, taken: Taken) -> Findings:
    offsets = [taken[read.name] for read in plan.part.reads]
    return Findings(
        (
            on_master("wall_least", LEAST, plan, min(offsets), clause=CLAUSE),
            on_master("wall_greatest", GREATEST, plan, max(offsets), clause=CLAUSE),
        )
    )


def _angles(recipe: BushWallRecipe) -> list[int]:
    """The angles of a line's points: evenly spaced round the bush, and none at the split."""
    count = recipe.points_per_line
    return [360 * point // (count + 1) for point in range(1, count + 1)]


def _steps(recipe: BushWallRecipe, lines: tuple[Decimal, ...]) -> Iterator[ByHand]:
    for line, distance in enumerate(lines, 1):
        for point, angle in enumerate(_angles(recipe), 1):
            where = say(
                "put_part",
                "Line {line} of {lines}, {distance} mm from that end: {angle}° from the split.",
                line=line,
                lines=len(lines),
                distance=distance,
                angle=angle,
            )
            yield replace(recipe.wall(f"line_{line}.{point}"), where=where)


BUSH_WALL = Method(
    name="iso3547-wall",
    title=term("Wall thickness of a wrapped bush"),
    standard=ISO_3547_2,
    recipe=BushWallRecipe,
    tooling=ThicknessMaster,
    plan=plan,
    judge=judge,
    influences=against_master,
    scenes=Scenes("bush-wall", "wall-master"),
)
