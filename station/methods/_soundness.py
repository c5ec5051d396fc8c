"""Finds stated values that look like typing errors, or that would let a bad part pass."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.model import Figure, Message, Plan, Recipe, Term, Window, say, term, trimmed

# Drawings do depart from the tables. These factors allow that, but not a misplaced decimal point.
_LOAD_FACTOR = 2
_TOLERANCE_FACTOR = 3
_CRUSH_FACTOR = 4
_WIDEST_GAUGE_TOLERANCE = Decimal("0.010")
_ROUNDING = Decimal("0.0025")
# Grooves can only reduce A_cal.
_AREA_SHARES = (Decimal("0.5"), Decimal("1.1"))
# No housing is further than this from H6.
_BLOCK_OFF_MM = Decimal("0.1")
# Tolerances that do not have "_tolerance_" in their key.
_ALSO_TOLERANCES = ("parallelism_mm", "lining_unevenness_mm")
# These are compared with _WIDEST_GAUGE_TOLERANCE, not with a computed value.
_OF_GAUGES = ("gauge_tolerance_mm", "ring_tolerance_mm")
_RANGES = ("crush", "free_diameter", "oil_clearance")


def objections(recipe: Recipe, plan: Plan) -> Iterator[Message]:
    figures = {figure.key: figure for figure in plan.figures}
    yield from _far_from_computed(figures.get("checking_load_n"), _LOAD_FACTOR)
    yield from _far_from_computed(figures.get("crush_min_mm"), _CRUSH_FACTOR)
    for key in ("lining_min_mm", "lining_max_mm"):
        yield from _far_from_computed(figures.get(key), _TOLERANCE_FACTOR)
    yield from _against_the_part(recipe, figures)
    for key, figure in figures.items():
        if key in _ALSO_TOLERANCES or ("_tolerance_" in key and key not in _OF_GAUGES):
            yield from _too_loose(figure)
    for name in _RANGES:
        yield from _too_wide(name, figures)
    area, block = figures.get("reduced_area_mm2"), figures.get("block_diameter_mm")
    if area and area.computed:
        least, most = (area.computed * share for share in _AREA_SHARES)
        yield from _not_between(area, least, most)
    if block and block.computed and not plan.window:
        least, most = block.computed - _BLOCK_OFF_MM, block.computed + _BLOCK_OFF_MM
        yield from _not_between(block, least, most)
    for key in _OF_GAUGES:
        stated = getattr(getattr(recipe, "drawing", None), key, None)
        if stated and stated > _WIDEST_GAUGE_TOLERANCE:
            yield _above(term("Gauge tolerance ±"), stated, _WIDEST_GAUGE_TOLERANCE)
    if plan.window:
        yield from _passes_too_much(plan.window)


def _far_from_computed(figure: Figure | None, factor: int) -> Iterator[Message]:
    if figure and figure.computed:
        yield from _not_between(figure, figure.computed / factor, figure.computed * factor)


def _not_between(figure: Figure, least: Decimal, most: Decimal) -> Iterator[Message]:
    if not least <= figure.value <= most:
        yield say(
            "unsound_drawing.far_from_computed",
            "{what} is stated as {value} and works out at {computed}; {least} to {most} would do.",
            what=Term(figure.label),
            value=figure.value,
            computed=figure.computed,
            least=trimmed(least),
            most=trimmed(most),
        )


def _against_the_part(recipe: Recipe, figures: Mapping[str, Figure]) -> Iterator[Message]:
    """Compare the least crush height under [drawing], which governs, with that under [part]."""
    own = getattr(getattr(recipe, "part", None), "crush_min_mm", None)
    least = figures.get("crush_min_mm")
    if own is None or not least:
        return
    most = figures["crush_max_mm"]
    tolerance = _computed(most) - least.value
    if not own - _ROUNDING <= least.value <= own + tolerance / 2:
        passes, drawn = (least.value, most.value), (own, own + tolerance)
        yield from _passes_too_much(Window(passes, drawn, explained=drawn))


def _too_loose(figure: Figure) -> Iterator[Message]:
    if figure.computed and figure.value > figure.computed * _TOLERANCE_FACTOR:
        yield _above(Term(figure.label), figure.value, figure.computed * _TOLERANCE_FACTOR)


def _above(what: Term, value: Decimal, most: Decimal) -> Message:
    return say(
        "unsound_drawing.at_most",
        "{what} is stated as {value}; at most {most} would do.",
        what=what,
        value=value,
        most=most,
    )


def _too_wide(name: str, figures: Mapping[str, Figure]) -> Iterator[Message]:
    least, most = figures.get(f"{name}_min_mm"), figures.get(f"{name}_max_mm")
    if not (least and most):
        return
    # A computed greatest crush already follows a stated least one.
    start = least.value if name == "crush" else _computed(least)
    allowed = _TOLERANCE_FACTOR * (_computed(most) - start)
    if most.value - least.value > allowed:
        yield say(
            "unsound_drawing.too_wide",
            "{what} would let {least} to {most} mm pass; a range of up to {allowed} mm would do.",
            what=Term(most.label if most.computed is not None else least.label),
            least=least.value,
            most=most.value,
            allowed=allowed,
        )


def _computed(figure: Figure) -> Decimal:
    return figure.value if figure.computed is None else figure.computed


def _passes_too_much(window: Window) -> Iterator[Message]:
    (least, most), (lower, upper) = window.passes, window.explained
    if least < lower or most > upper:
        yield say(
            "unsound_drawing.passes_too_much",
            "With these values, parts of {least} to {most} mm would pass, "
            "and the drawing allows {lower} to {upper} mm.",
            least=round(least, 3),
            most=round(most, 3),
            lower=window.drawn[0],
            upper=window.drawn[1],
        )
