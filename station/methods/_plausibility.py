"""Limits that are unlikely for their size. Nothing can cross-check them, so QA must say why."""

from collections.abc import Iterator
from decimal import Decimal

from station.methods._sizes import Sized
from station.model import LENGTH_UNITS, DrawnSize, Message, OwnCharacteristic, Recipe, say, term

# Beyond the very coarse class of ISO 2768-1 at every size, with a twentieth of the size.
_WIDEST_OWN_MM = Decimal(2)
_FINEST_MM = Decimal("0.0005")
_WIDTH_IN_DIAMETERS, _ANY_WIDTH_MM = 4, 100
# Some four times the crush of a shell that is made to the tables.
_CRUSH_MM, _CRUSH_IN_DIAMETERS = Decimal("0.05"), 400


def implausibilities(recipe: Recipe) -> Iterator[Message]:
    part = getattr(recipe, "part", None)
    if isinstance(part, Sized):
        yield from _too_far(term("The part’s size"), part.drawn, part.widest_mm, 500)
    diameter = getattr(part, "outside_diameter_mm", None)
    width, tables = getattr(part, "width_mm", None), (part, getattr(recipe, "drawing", None))
    crush = max(getattr(each, "crush_min_mm", None) or 0 for each in tables)
    if diameter and width and width > max(_WIDTH_IN_DIAMETERS * diameter, _ANY_WIDTH_MM):
        yield say("implausible", "A width of {value} mm is unusual for this diameter.", value=width)
    if diameter and crush and crush > _CRUSH_MM + diameter / _CRUSH_IN_DIAMETERS:
        yield say("implausible", "A crush of {value} mm is unusual for this diameter.", value=crush)
    for own in recipe.characteristics:
        if own.unit in LENGTH_UNITS:
            yield from _too_far(own.title, _size_of(own), _WIDEST_OWN_MM, 20)


def _size_of(own: OwnCharacteristic) -> DrawnSize:
    return own.drawn or DrawnSize(*own.limits, own.nominal)


def _too_far(what: str, size: DrawnSize, widest: Decimal, share: int) -> Iterator[Message]:
    """Object to a tolerance that is too fine or too wide for the size, or to a far deviation.

    A size at or below nought gives no scale to judge by.
    """
    lower, upper, nominal = size[:3]
    if lower is None or upper is None or (nominal or lower) <= 0:
        return
    allowed = widest + (nominal or lower) / share
    furthest = max(abs(lower - nominal), abs(upper - nominal)) if nominal else 0
    if not _FINEST_MM <= upper - lower <= allowed or furthest > 2 * allowed or lower < 0:
        yield say(
            "implausible",
            "{what} would pass from {lower} to {upper} mm, which is unusual. Deviations are in "
            "mm, and count from the nominal size.",
            what=what,
            lower=lower,
            upper=upper,
        )


def lone_deviations(recipe: Recipe) -> Iterator[Message]:
    for own in recipe.characteristics:
        if own.has_a_lone_deviation:
            yield say(
                "one_deviation",
                "“{label}” has only one deviation, so any size on the other side would pass. Have "
                "QA enter its size anew: with one deviation if the other is 0, or as a min or max.",
                label=own.title,
            )
