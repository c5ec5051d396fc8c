"""A wrapped bush as a maker's catalogue gives it: bore, outside diameter and lining."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from station.model import MISSING, InputError, parse_number, say, size_in

USUAL = "usual"
# One maker's deviations of D_o "to ISO 3547", in µm, by the diameter up to which they hold.
# ISO 3547-1 was not at hand, so they are only ever a suggestion.
_SMALLEST = 10
_DEVIATIONS = {
    18: (65, 30),
    30: (75, 35),
    50: (85, 45),
    80: (100, 55),
    120: (120, 70),
    180: (170, 100),
    250: (210, 130),
    300: (260, 170),
}


def usual_size(diameter: Decimal) -> str | None:
    for largest, (upper, lower) in _DEVIATIONS.items():
        if _SMALLEST < diameter <= largest:
            return f"{diameter} +{upper / 1000:.3f}/+{lower / 1000:.3f}"
    return None


def from_a_catalogue(part: Mapping[str, Any]) -> dict[str, Any]:
    """Works `bore_mm`, `lining_mm` and the size "usual" out into the keys of a [part]."""
    found = dict(part)
    if found.get("size") == USUAL:
        found["size"] = usual_size(_number(found, "outside_diameter_mm"))
        if found["size"] is None:
            problem = say("no_usual_size", "No deviations are usual for it. Give the drawing's.")
            raise InputError(problem.at("part.size"))
    if "bore_mm" in found:
        wall = (_diameter(found) - _number(found, "bore_mm")) / 2
        _replace(found, "bore_mm", "wall_thickness_mm", wall)
    if "lining_mm" in found:
        steel = _number(found, "wall_thickness_mm") - _number(found, "lining_mm")
        _replace(found, "lining_mm", "steel_thickness_mm", steel)
    return found


def _replace(part: dict[str, Any], given: str, key: str, value: Decimal) -> None:
    if key in part and _number(part, key) != value:
        problem = say(
            "keys_differ",
            "This makes {key} {value}, which is given otherwise.",
            key=key,
            value=value,
        )
        raise InputError(problem.at(f"part.{given}"))
    del part[given]
    part[key] = value


def _diameter(part: Mapping[str, Any]) -> Decimal:
    nominal = size_in(part).nominal if part.get("size") else None
    return nominal or _number(part, "outside_diameter_mm")


def _number(part: Mapping[str, Any], key: str) -> Decimal:
    if key not in part:
        raise InputError(MISSING.at(f"part.{key}"))
    try:
        return parse_number(part[key])
    except InputError as error:
        raise error.at(f"part.{key}") from None
