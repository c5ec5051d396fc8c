"""The sigma within subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import pairwise
from math import fsum
from operator import mul
from typing import NamedTuple

from station.statistics._constants import Spread, factors
from station.statistics._problems import Problem, StatisticsError
from station.statistics._sample import deviation, mean, require

Groups = Sequence[Sequence[float]]

# Neighbouring moving ranges share a value, so each is worth less than a degree of freedom.
_FREEDOM_OF_A_MOVING_RANGE = 0.62
_D2_OF_A_PAIR = 1.128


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


class Share(NamedTuple):
    """A part of a pooled sigma within: that is the sum of `sigmas` over the sum of `freedom`."""

    sigmas: float = 0.0
    freedom: float = 0.0


def estimate(groups: Groups, spread: Spread = "range") -> Baseline:
    values = flattened(groups)
    require(values, 2)
    sigma = within(groups, spread).sigma
    if not sigma:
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
        estimator, share = Estimator.MOVING_RANGE, moving_share(flattened(groups))
    else:
        estimator, share = Estimator(spread), subgroups_share(groups, spread)
    return Within(estimator, share.sigmas / share.freedom if share.freedom else 0.0, share.freedom)


def subgroups_share(groups: Groups, spread: Spread) -> Share:
    known = [(group, factors(spread, len(group))) for group in groups if len(group) > 1]
    sigmas = [spread_of(group, spread) / factor.mean for group, factor in known]
    freedoms = [(factor.mean / factor.deviation) ** 2 / 2 for _, factor in known]
    return Share(fsum(map(mul, sigmas, freedoms)), fsum(freedoms))


def moving_share(values: Sequence[float]) -> Share:
    ranges = [abs(later - earlier) for earlier, later in pairwise(values)]
    weight = _FREEDOM_OF_A_MOVING_RANGE
    return Share(weight * fsum(ranges) / _D2_OF_A_PAIR, weight * len(ranges))
