"""Which tooling in stock could serve a recipe."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from station.methods._catalogue import METHODS, set_up
from station.model import Recipe, Tooling


class Serving(NamedTuple):
    """Tooling that fits a recipe. Only test A has a correction."""

    tooling: Tooling
    correction_mm: Decimal | None


def serving(recipe: Recipe, stock: Iterable[Tooling]) -> list[Serving]:
    """The tooling whose sizes fit, the least correction first. Calibration dates are ignored."""
    found = []
    for tooling in stock:
        if tooling.kind == METHODS[recipe.method].tooling_kind:
            plan = set_up(recipe, tooling).plan
            if not plan.unfit:
                found.append(Serving(tooling, plan.get("correction_mm")))
    return sorted(found, key=lambda each: abs(each.correction_mm or Decimal(0)))
