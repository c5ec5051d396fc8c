"""A method's toleranced size, typed as the drawing prints it."""

from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from pydantic import model_validator

from station.model import (
    MISSING,
    DrawnSize,
    Frozen,
    InputError,
    Limit,
    Name,
    Plan,
    Recipe,
    parse_number,
    say,
    size_in,
    with_limits,
)


class Sized(Frozen):
    """A `[part]` that takes `size` in place of the two keys of its limits."""

    limit_keys: ClassVar[tuple[str, ...]]
    # The widest usual tolerance is this, and a five-hundredth of the size.
    widest_mm: ClassVar[Decimal]

    size: Name | None = None

    @property
    def drawn(self) -> DrawnSize:
        if self.size:
            return DrawnSize.parse(self.size)
        return DrawnSize(*(getattr(self, key) for key in self.limit_keys))

    @classmethod
    def keys_for(cls, size: DrawnSize, given: dict[str, Any]) -> dict[str, Decimal | None]:
        return dict(zip(cls.limit_keys, (size.lower, size.upper), strict=True))

    @model_validator(mode="before")
    @classmethod
    def _with_the_limits_of_its_size(cls, given: object) -> object:
        if not isinstance(given, dict) or given.get("size") is None:
            return given
        return with_limits(given, cls.keys_for(size_in(given), given))


def deviations_from(size: DrawnSize, nominal: object) -> dict[str, Decimal | None]:
    """Two limits do not tell the nominal size, on which the load and the tooling depend."""
    if size.lower is None or size.upper is None:
        raise InputError(say("two_limits", "This needs both of its limits.").at("size"))
    if size.nominal is None and nominal is None:
        raise InputError(MISSING.at("outside_diameter_mm"))
    diameter = parse_number(nominal) if size.nominal is None else size.nominal
    return {
        "outside_diameter_mm": diameter,
        "lower_deviation_mm": size.lower - diameter,
        "upper_deviation_mm": size.upper - diameter,
    }


def drawn_sizes(recipe: Recipe) -> list[DrawnSize]:
    part = getattr(recipe, "part", None)
    own = (each.drawn for each in recipe.characteristics)
    return [each for each in (part.drawn if isinstance(part, Sized) else None, *own) if each]


def with_inches(plan: Plan, recipe: Recipe) -> Plan:
    """Marks the limits of a method's own size, if the drawing gives that in inches."""
    part = getattr(recipe, "part", None)
    if not (isinstance(part, Sized) and part.size and part.drawn.unit == "in"):
        return plan

    def marked(limit: Limit) -> Limit:
        is_it = (limit.lower, limit.upper) == part.drawn[:2]
        return limit.model_copy(update={"inches": True}) if is_it else limit

    size = replace(plan.size, limit=marked(plan.size.limit)) if plan.size else None
    return replace(plan, limits=tuple(map(marked, plan.limits)), size=size)


def without_notation(recipe: Recipe) -> dict[str, Any]:
    """What it says, however its sizes were written."""
    content = recipe.model_dump(exclude={"part": {"size"}, "characteristics": True})
    written = {"size", "lower", "upper", "nominal", "lower_deviation", "upper_deviation"}
    content["characteristics"] = [
        (own.model_dump(exclude=written), own.limits, own.has_a_lone_deviation)
        for own in recipe.characteristics
    ]
    content["inches"] = [size[:2] for size in drawn_sizes(recipe) if size.unit == "in"]
    return content
