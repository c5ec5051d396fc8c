"""The sigma within subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import pairwise
from statistics import fmean

from station.statistics._constants import Spread, factors
from station.statistics._problems import Problem, StatisticsError
from station.statistics._sample import deviation, mean, require

Groups = Sequence[Sequence[float]]

# Neighbouring moving ranges share a value, so each is worth less than a degree of freedom.
_FREEDOM_OF_A_MOVING_RANGE = 0.62


class Estimator(StrEnum):
    MOVING_RANGE = auto()
    RANGE = auto()
    DEVIATION = auto()


@dataclass(frozen=True)
class Baseline:
    centre: float
    sigma: float


@dataclass(frozen=True)
class Within:
    estimator: Estimator
    sigma: float
    freedom: float


def estimate(groups: Groups, spread: Spread = "range") -> Baseline:
    values = flattened(groups)
    require(values, 2)
    if not (sigma := within(groups, spread).sigma):
        raise StatisticsError(Problem.NO_SPREAD)
    return Baseline(mean(values), sigma)


def flattened(groups: Groups) -> list[float]:
    return [value for group in groups for value in group]


def are_individuals(groups: Groups) -> bool:
    return all(len(group) < 2 for group in groups)


def spread_of(group: Sequence[float], spread: Spread) -> float:
    return max(group) - min(group) if spread == "range" else deviation(group)


def within(groups: Groups, spread: Spread) -> Within:
    """Unequal subgroups weigh by their precision; one of a single value says nothing."""
    if are_individuals(groups):
        return _by_moving_range(flattened(groups))
    known = [(group, factors(spread, len(group))) for group in groups if len(group) > 1]
    sigmas = [spread_of(group, spread) / factor.mean for group, factor in known]
    freedoms = [(factor.mean / factor.deviation) ** 2 / 2 for _, factor in known]
    return Within(Estimator(spread), fmean(sigmas, freedoms), sum(freedoms))


def _by_moving_range(values: Sequence[float]) -> Within:
    ranges = [abs(later - earlier) for earlier, later in pairwise(values)]
    sigma = fmean(ranges) / factors("range", 2).mean if ranges else 0.0
    return Within(Estimator.MOVING_RANGE, sigma, _FREEDOM_OF_A_MOVING_RANGE * len(ranges))
