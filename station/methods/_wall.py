"""ISO 3548, 4.2: the wall thickness of a half bearing, with an eccentric bore or without."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from station.methods._drawing import stated
from station.methods._hand_gauge import (
    THICKNESS_MASTER,
    WALL,
    WALL_SCENES,
    HandRecipe,
    ThicknessMaster,
)
from station.methods._master import against_master, master_figures, on_master
from station.methods._method import Findings, Method, Taken
from station.methods._standards import ISO_3548
from station.model import (
    AskValue,
    Figure,
    Frozen,
    InputError,
    Limit,
    NotNegative,
    Plan,
    Positive,
    Procedure,
    Prompt,
    Step,
    parse_number,
    require_order,
    say,
    term,
)
from station.standards import iso3548

CLAUSE = "ISO 3548, 4.2"
SIDES = {"first": term("Wall reduction, first side"), "second": term("Wall reduction, second side")}

_Angle = Annotated[Decimal, Field(ge=0, le=80), BeforeValidator(parse_number)]


class Shell(Frozen):
    """The wall and the width are at their upper limits; the width is checked if it is given."""

    outside_diameter_mm: Positive
    wall_thickness_mm: Positive
    width_mm: Positive | None = None
    plated: bool = False


class Eccentric(Frozen):
    reduction_min_mm: NotNegative
    reduction_max_mm: Positive
    stated_at_deg: _Angle = Decimal(25)
    measured_at_deg: _Angle

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        require_order(
            "reduction_min_mm", self.reduction_min_mm, "reduction_max_mm", self.reduction_max_mm
        )
        return self

    def at_the_angle(self, reduction: Decimal) -> Decimal:
        return iso3548.wall_reduction(reduction, self.measured_at_deg, self.stated_at_deg)


class Drawing(Frozen):
    wall_tolerance_mm: Positive | None = None
    width_tolerance_mm: Positive | None = None


class WallRecipe(HandRecipe):
    part: Shell
    eccentric: Eccentric | None = None
    drawing: Drawing = Drawing()


def plan(recipe: WallRecipe, tooling: ThicknessMaster | None) -> Plan:
    wall, tolerance = recipe.part.wall_thickness_mm, _wall_tolerance(recipe)
    figures = [tolerance, *master_figures(tooling)]
    limits = [Limit(name="wall_thickness", label=WALL, lower=wall - tolerance.value, upper=wall)]
    steps: list[Step] = [recipe.wall("crown")]
    if recipe.eccentric:
        figures += _walls_at_the_angle(wall, recipe.eccentric)
        limits += _reduction_limits(recipe.eccentric)
        steps += _side_steps(recipe, recipe.eccentric)
    width = recipe.part.width_mm
    if width:
        allowed = _width_tolerance(recipe)
        figures.append(allowed)
        narrowest = width - allowed.value
        limits.append(Limit(name="width", label=term("Width B1"), lower=narrowest, upper=width))
        text = say("ask", "Measure and enter the width.")
        steps.append(AskValue("width", text, possible=(width / 2, width * 2)))
    return Plan(
        figures=tuple(figures),
        limits=tuple(limits),
        part=Procedure(say("put_part", "Put a shell in the gauge, at its crown."), tuple(steps)),
        zero=recipe.wall_zero(),
        master=THICKNESS_MASTER,
        unfit=tuple(tooling.unfit_for(wall)) if tooling else (),
    )


def judge(recipe: WallRecipe, plan: Plan, taken: Taken) -> Findings:
    crown = on_master("wall_thickness", WALL, plan, taken["crown"], clause=CLAUSE)
    figures = [crown]
    if recipe.eccentric:
        for side, label in SIDES.items():
            wall = plan["master_mm"] + taken[side]
            reduction, working = crown.value - wall, f"{crown.value} − {wall}"
            figures.append(Figure(f"reduction_{side}", label, reduction, "mm", working, CLAUSE))
    return Findings(tuple(figures))


def _wall_tolerance(recipe: WallRecipe) -> Figure:
    size = recipe.part.outside_diameter_mm
    row = iso3548.TOLERANCES[size]
    tabled = row.plated_wall if recipe.part.plated else row.wall
    value = tabled or recipe.drawing.wall_tolerance_mm
    if value is None:
        problem = say(
            "by_agreement", "For a plated shell up to 50 mm this is by agreement. State it."
        )
        raise InputError(problem.at("drawing.wall_tolerance_mm"))
    label = term("Wall tolerance, minus")
    figure = Figure("wall_tolerance_mm", label, value, "mm", f"D_o = {size}", CLAUSE)
    return stated(figure, recipe.drawing)


def _width_tolerance(recipe: WallRecipe) -> Figure:
    size = recipe.part.outside_diameter_mm
    value = iso3548.TOLERANCES[size].width
    label = term("Width tolerance, minus")
    figure = Figure("width_tolerance_mm", label, value, "mm", f"D_o = {size}", "ISO 3548, 4.3")
    return stated(figure, recipe.drawing)


def _walls_at_the_angle(crown: Decimal, bore: Eccentric) -> Iterator[Figure]:
    """The walls of a shell at its upper limit. A measured shell is judged from its own crown."""
    share = f"(1 − sin {bore.measured_at_deg}°) / (1 − sin {bore.stated_at_deg}°)"
    for key, label, reduction in (
        ("wall_at_angle_min_mm", term("Least wall at the angle"), bore.reduction_max_mm),
        ("wall_at_angle_max_mm", term("Greatest wall at the angle"), bore.reduction_min_mm),
    ):
        value = crown - bore.at_the_angle(reduction)
        yield Figure(key, label, value, "mm", f"{crown} − {reduction} × {share}", CLAUSE)


def _reduction_limits(bore: Eccentric) -> Iterator[Limit]:
    least, most = map(bore.at_the_angle, (bore.reduction_min_mm, bore.reduction_max_mm))
    for side, label in SIDES.items():
        yield Limit(name=f"reduction_{side}", label=label, lower=least, upper=most)


def _side_steps(recipe: WallRecipe, bore: Eccentric) -> Iterator[Step]:
    angle = bore.measured_at_deg
    yield Prompt(say("put_part", "Put it in again, {angle}° from one joint face.", angle=angle))
    yield recipe.wall("first")
    yield Prompt(
        say("put_part", "Put it in again, {angle}° from the other joint face.", angle=angle)
    )
    yield recipe.wall("second")


SHELL_WALL = Method(
    name="iso3548-wall",
    title=term("Wall thickness of a half bearing"),
    standard=ISO_3548,
    recipe=WallRecipe,
    tooling=ThicknessMaster,
    plan=plan,
    judge=judge,
    influences=against_master,
    scenes=WALL_SCENES,
)
