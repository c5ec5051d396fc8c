"""Whether a recipe's stated and computed values, taken together, hold the part to its limits."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.methods._drawing import Diameter
from station.model import Figure, Message, Plan, Recipe, Term, Window, say, term, trimmed

_LOAD_FACTOR = 2
# Drawings do depart from the tables. These factors let that through, and stop a slipped point.
_TOLERANCE_FACTOR, _CRUSH_FACTOR = 3, 4
_WIDEST_GAUGE_TOLERANCE = Decimal("0.010")
_ROUNDING = Decimal("0.0025")
# Grooves only take away from A_cal, and no housing lies further than this from H6.
_AREA_SHARES, _BLOCK_OFF_MM = (Decimal("0.5"), Decimal("1.1")), Decimal("0.1")
# Besides the figures whose key says that they are one. A ring's has a bound of its own.
_ALSO_TOLERANCES, _OF_GAUGES = (
    ("parallelism_mm", "lining_unevenness_mm"),
    ("gauge_tolerance_mm", "ring_tolerance_mm"),
)
_USUAL_TOLERANCE_MM, _USUAL_WIDTHS = Decimal("0.15"), 4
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
    if (area := figures.get("reduced_area_mm2")) and area.computed:
        yield from _not_between(area, *(area.computed * share for share in _AREA_SHARES))
    if (block := figures.get("block_diameter_mm")) and block.computed and not plan.window:
        yield from _not_between(
            block, block.computed - _BLOCK_OFF_MM, block.computed + _BLOCK_OFF_MM
        )
    for key in _OF_GAUGES:
        stated = getattr(getattr(recipe, "drawing", None), key, None)
        if stated and stated > _WIDEST_GAUGE_TOLERANCE:
            yield _above(term("Gauge tolerance ±"), stated, _WIDEST_GAUGE_TOLERANCE)
    if plan.window:
        yield from _passes_too_much(plan.window)


def oddities(recipe: Recipe) -> Iterator[Message]:
    """A part's own sizes have no witness, so one that looks like a slipped point is only named."""
    yield from _lone_deviations(recipe)
    if not isinstance(part := getattr(recipe, "part", None), Diameter):
        return
    size, text = part.outside_diameter_mm, term("Check it against the drawing.")
    if (tolerance := part.largest - part.smallest) > _USUAL_TOLERANCE_MM + size / 1000:
        wide = say("unusual", "A tolerance of {value} mm is unusually wide.", value=tolerance)
        yield wide.model_copy(update={"then": text})
    if (width := getattr(part, "width_mm", None)) and width > _USUAL_WIDTHS * size:
        long = say("unusual", "A width of {value} mm is unusual for this diameter.", value=width)
        yield long.model_copy(update={"then": text})


def _lone_deviations(recipe: Recipe) -> Iterator[Message]:
    """Drawings leave out a deviation of zero, and one who copies that leaves a side open."""
    for own in recipe.characteristics:
        if (own.upper_deviation is None) != (own.lower_deviation is None):
            yield say(
                "one_deviation",
                "“{label}” has only one deviation, so any size on the other side passes. "
                "If the drawing means 0 there, enter 0.",
                label=own.title,
            )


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
    """A least crush height may be given twice, and the one under [drawing] then governs."""
    own = getattr(getattr(recipe, "part", None), "crush_min_mm", None)
    if own is None or not (least := figures.get("crush_min_mm")):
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
    if most.value - least.value > (allowed := _TOLERANCE_FACTOR * (_computed(most) - start)):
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
