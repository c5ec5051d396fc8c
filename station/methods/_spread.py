"""ISO 3548, 4.4: the free spread of a half bearing."""

from decimal import Decimal

from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._sizes import Sized
from station.methods._standards import ISO_3548
from station.model import (
    AskValue,
    Figure,
    Limit,
    Plan,
    Positive,
    Procedure,
    Recipe,
    Tooling,
    require_order,
    say,
    term,
)
from station.standards import MICROMETRE, iso3548

CLAUSE, SPREAD_LABEL = "ISO 3548, 4.4", term("Free spread")


class Shell(Sized):
    """With no limits agreed, the spread need only be positive."""

    limit_keys = ("spread_min_mm", "spread_max_mm")
    widest_mm = Decimal("5")

    outside_diameter_mm: Positive
    spread_min_mm: Positive = MICROMETRE
    spread_max_mm: Positive | None = None


class SpreadRecipe(Recipe):
    part: Shell


def ask_free_diameter(nominal: Decimal) -> AskValue:
    text = say("ask", "Measure and enter the free diameter across the joint faces.")
    return AskValue("free_diameter", text, possible=(nominal * 9 / 10, nominal * 11 / 10))


def plan(recipe: SpreadRecipe, tooling: Tooling | None) -> Plan:
    shell = recipe.part
    size, least, most = shell.outside_diameter_mm, shell.spread_min_mm, shell.spread_max_mm
    iso3548.TOLERANCES[size]  # Refuses a size that the standard does not cover.
    figures = [_free_diameter("free_diameter_min_mm", term("Least free diameter"), size, least)]
    if most:
        require_order("spread_min_mm", least, "spread_max_mm", most)
        label = term("Greatest free diameter")
        figures.append(_free_diameter("free_diameter_max_mm", label, size, most))
    return Plan(
        figures=tuple(figures),
        limits=(Limit(name="free_spread", label=SPREAD_LABEL, lower=least, upper=most),),
        part=Procedure(say("put_part", "Take a shell."), (ask_free_diameter(size),)),
    )


def _free_diameter(key: str, label: str, size: Decimal, spread: Decimal) -> Figure:
    return Figure(key, label, size + spread, "mm", f"{size} + {spread}", CLAUSE)


def judge(recipe: SpreadRecipe, plan: Plan, taken: Taken) -> Findings:
    free, nominal = taken["free_diameter"], recipe.part.outside_diameter_mm
    return Findings(
        (Figure("free_spread", SPREAD_LABEL, free - nominal, "mm", f"{free} − {nominal}", CLAUSE),)
    )


SPREAD = Method(
    name="iso3548-spread",
    title=term("Free spread of a half bearing"),
    standard=ISO_3548,
    recipe=SpreadRecipe,
    plan=plan,
    judge=judge,
    labels={
        "spread_min_mm": term("Least free spread"),
        "spread_max_mm": term("Greatest free spread"),
    },
    scenes=Scenes("spread"),
)
