"""ISO 13778: sorts a shell into a grade by its wall thickness at the crown."""

from typing import Literal, Self

from pydantic import model_validator

from station.methods._hand_gauge import (
    THICKNESS_MASTER,
    WALL,
    WALL_SCENES,
    HandRecipe,
    ThicknessMaster,
)
from station.methods._master import against_master, master_figures, on_master
from station.methods._method import Findings, Method, Standard, Taken
from station.model import (
    Figure,
    Grade,
    Half,
    InputError,
    Limit,
    Plan,
    Procedure,
    Prompt,
    Scheme,
    Step,
    say,
    term,
)

CLAUSE = "ISO 13778, 3.3"


class GradingRecipe(HandRecipe):
    scheme: Scheme
    half: Half | None = None
    readings: Literal[1, 2] = 1

    @model_validator(mode="after")
    def _names_its_series(self) -> Self:
        if self.scheme.lower_shells and not self.half:
            problem = say("missing_key", "The scheme has two series. Say which: upper or lower.")
            raise InputError(problem.at("half"))
        return self


def plan(recipe: GradingRecipe, tooling: ThicknessMaster | None) -> Plan:
    series = recipe.scheme.series(recipe.half or "upper")
    least = min(grade.min_mm for grade in series)
    most = max(grade.max_mm for grade in series)
    steps: list[Step] = [recipe.wall("crown")]
    if recipe.readings == 2:
        again = say("put_part", "Put it in again, at the other edge of the crown.")
        steps += [Prompt(again), recipe.wall("crown_again")]
    scheme = recipe.scheme.id
    return Plan(
        figures=(
            Figure("wall_min_mm", term("Thinnest wall of any grade"), least, working=scheme),
            Figure("wall_max_mm", term("Thickest wall of any grade"), most, working=scheme),
            *master_figures(tooling),
        ),
        limits=(Limit(name="wall_thickness", label=WALL, lower=least, upper=most),),
        part=Procedure(say("put_part", "Put a shell in the gauge, at its crown."), tuple(steps)),
        zero=recipe.wall_zero(),
        master=THICKNESS_MASTER,
        unfit=tuple(tooling.unfit_for(most)) if tooling else (),
    )


def judge(recipe: GradingRecipe, plan: Plan, taken: Taken) -> Findings:
    larger = max(taken[read.name] for read in plan.part.reads)
    wall = on_master("wall_thickness", WALL, plan, larger, clause=CLAUSE)
    fitting = recipe.scheme.grades_for(wall.value, recipe.half or "upper")
    if not fitting:
        return Findings((wall,))
    best, *others = fitting
    notes = (say("also_fits", "It fits grade {grade} too.", grade=other.grade) for other in others)
    return Findings((wall,), tuple(notes), Grade(name=best.grade, colour=best.colour))


GRADING = Method(
    name="iso13778-grade",
    title=term("Grading by wall thickness"),
    standard=Standard("ISO 13778", term("ISO 13778:2017")),
    recipe=GradingRecipe,
    tooling=ThicknessMaster,
    plan=plan,
    judge=judge,
    influences=against_master,
    scenes=WALL_SCENES,
)
