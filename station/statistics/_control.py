"""The points of Shewhart charts, with limits at three sigma."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from station.statistics._constants import Spread, factors
from station.statistics._problems import StatisticsError
from station.statistics._sample import mean
from station.statistics._sigma import (
    Baseline,
    Groups,
    are_individuals,
    estimate,
    flattened,
    spread_of,
)

# The usual level of a test of significance.
_BEYOND_THREE_SIGMAS, _RISK = 0.0027, 0.05


@dataclass(frozen=True)
class Point:
    """`sigma` is that of the plotted value, and so the width of a zone."""

    value: float
    centre: float
    lower: float
    upper: float
    sigma: float


def location_chart(groups: Groups, baseline: Baseline) -> list[Point]:
    """Individuals, or the subgroups' means."""
    return [
        _point(mean(group), baseline.centre, baseline.sigma / math.sqrt(len(group)))
        for group in groups
    ]


def is_stable(groups: Groups, spread: Spread = "range") -> bool:
    """Whether no more points lie beyond their own limits than chance explains.

    A stable process puts one point in 370 there, so a long chart is bound to have some.
    """
    try:
        points = location_chart(groups, estimate(groups, spread))
    except StatisticsError:
        return False  # They vary between the subgroups, and not within.
    beyond = sum(not point.lower <= point.value <= point.upper for point in points)
    if not beyond:
        return True
    from scipy.special import bdtrc

    return bool(bdtrc(beyond - 1, len(points), _BEYOND_THREE_SIGMAS) >= _RISK)


def spread_chart(
    groups: Groups, baseline: Baseline, spread: Spread = "range"
) -> list[Point | None]:
    """Moving ranges, R or S. The first individual and a subgroup of one have no point."""
    if groups and are_individuals(groups):
        pairs = pairwise(flattened(groups))
        return [None, *(_spread_point(pair, baseline, "range") for pair in pairs)]
    return [_spread_point(group, baseline, spread) if len(group) > 1 else None for group in groups]


def p_chart(failed: Sequence[int], sizes: Sequence[int], centre: float) -> list[Point]:
    return [
        _point(count / size, centre, math.sqrt(centre * (1 - centre) / size), least=0.0, most=1.0)
        for count, size in zip(failed, sizes, strict=True)
    ]


def _spread_point(group: Sequence[float], baseline: Baseline, spread: Spread) -> Point:
    centre, sigma = (factor * baseline.sigma for factor in factors(spread, len(group)))
    return _point(spread_of(group, spread), centre, sigma, least=0.0)


def _point(
    value: float, centre: float, sigma: float, least: float = -math.inf, most: float = math.inf
) -> Point:
    lower, upper = max(least, centre - 3 * sigma), min(most, centre + 3 * sigma)
    return Point(value, centre, lower, upper, sigma)
