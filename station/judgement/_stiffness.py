"""How far a piece deflects while the load builds. A bush does, and a mandrel does not."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import fmean

from station.judgement import _settling as settling
from station.judgement._ram import step_of
from station.model import Plan, Rules, Series, Stroke
from station.standards import TENTH_MICROMETRE, round_to

# As shares of the load. Below the first, the halves may not have seated yet.
_SEATED, _NEARLY_THERE, _BLUR = 0.1, 0.8, 0.25
# The result must be this much finer than the difference that it is to show.
_FINER = 10

_Point = tuple[float, float]


def deflection_by_ram(strokes: Sequence[Stroke], plan: Plan) -> Decimal | None:
    """The ram's advance from no load to the full one, with the frame's own stretch in it.

    None where the strokes are too quick, or the ram too coarse or unsteady, to tell.
    """
    if not plan.extra_deflection_mm:
        return None
    runs = [_building(each, plan.part.loads[0].force_n) for each in strokes]
    step = step_of([sample.position_mm for each in strokes for sample in each.trace])
    return _slope([run for run in runs if run], float(step), plan.extra_deflection_mm)


def deflection_by_indicator(
    loadings: Sequence[tuple[Stroke, Sequence[Series]]], plan: Plan, rules: Rules
) -> Decimal | None:
    """Likewise with no ram to go by. The indicator sees little of the frame's stretch."""
    read = [(stroke, series[0]) for stroke, series in loadings if series and series[0].step_mm]
    if not (plan.extra_deflection_mm and read):
        return None
    runs = [list(_read_while_building(*each, plan.part.loads[0].force_n, rules)) for each in read]
    step = max(series.step_mm or 0 for _, series in read)
    return _slope([run for run in runs if run], float(step), plan.extra_deflection_mm)


def _slope(
    runs: Sequence[Sequence[_Point]], step: float, extra_deflection_mm: Decimal
) -> Decimal | None:
    points = [point for run in runs for point in _centred(run)]
    freedom, spread = len(points) - len(runs) - 1, sum(share**2 for share, _ in points)
    # One stray sample, far from the rest, would fit any line.
    low = sum(share < _NEARLY_THERE for run in runs for share, _ in run)
    if freedom < 1 or low < 2 or not spread:
        return None
    slope = sum(share * mm for share, mm in points) / spread
    scatter = math.sqrt(sum((mm - slope * share) ** 2 for share, mm in points) / freedom)
    error = max(scatter, step / math.sqrt(12)) / math.sqrt(spread)
    if error * _FINER > extra_deflection_mm:
        return None
    return round_to(Decimal(slope), TENTH_MICROMETRE)


def is_softer(piece_mm: Decimal | None, master_mm: Decimal | None, plan: Plan) -> bool | None:
    """Whether the piece deflects more like a part than like the master; None if nobody knows."""
    if piece_mm is None or master_mm is None or not plan.extra_deflection_mm:
        return None
    return piece_mm - master_mm > plan.extra_deflection_mm / 2


def _building(stroke: Stroke, load_n: Decimal) -> list[_Point]:
    held = next((i for i, each in enumerate(stroke.trace) if each.holding), -1)
    points = ((float(s.force_n / load_n), float(s.position_mm)) for s in stroke.trace[: held + 1])
    return [point for point in points if point[0] >= _SEATED]


def _read_while_building(
    stroke: Stroke, series: Series, load_n: Decimal, rules: Rules
) -> Iterator[_Point]:
    """Each reading with the force at its time, where that was not changing too fast to know."""
    for seen in (*series.before, *settling.window(series.held, rules)[:1]):
        shares = [float(s.force_n / load_n) for s in settling.samples_around(stroke.trace, [seen])]
        if (
            seen.mm is not None
            and shares
            and min(shares) >= _SEATED
            and max(shares) - min(shares) <= _BLUR
        ):
            yield fmean(shares), -float(seen.mm)


def _centred(run: Sequence[_Point]) -> list[_Point]:
    """Each stroke by itself, since a ram may start each from a slightly different place."""
    shares, positions = map(fmean, zip(*run, strict=True))
    return [(share - shares, mm - positions) for share, mm in run]
