"""Cp and Cpk by the sigma within subgroups, Pp and Ppk by the overall one."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from statistics import NormalDist

from station.statistics._constants import Spread
from station.statistics._normality import Normality, normality
from station.statistics._sample import deviation, mean, require, resolution
from station.statistics._sigma import Estimator, Groups, flattened, within

ENOUGH_VALUES = 30
_ENOUGH_FREEDOM = 15
_ENOUGH_TO_SHOW_A_STEP = 10
_RISK = 0.05


class Caveat(StrEnum):
    TOO_FEW = auto()
    NO_SPREAD = auto()
    TOO_COARSE = auto()
    NOT_NORMAL = auto()
    ONE_SIDED = auto()
    NO_LIMITS = auto()


@dataclass(frozen=True)
class Index:
    """With its 95 % confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Capability:
    """`warnings` gives the reason for each None."""

    n: int
    subgroups: int
    mean: float
    lower: float | None
    upper: float | None
    sigma_within: float | None
    sigma_overall: float | None
    estimator: Estimator
    cp: Index | None
    cpk: Index | None
    pp: Index | None
    ppk: Index | None
    normality: Normality | None
    warnings: tuple[Caveat, ...]


def capability(
    groups: Groups, lower: float | None, upper: float | None, spread: Spread = "range"
) -> Capability:
    values = flattened(groups)
    require(values, 1)
    n, centre = len(values), mean(values)
    short_term = within(groups, spread)
    overall = deviation(values) if n > 1 else None
    step = resolution(values) if n >= _ENOUGH_TO_SHOW_A_STEP else None
    width, margin = _width(lower, upper), _margin(centre, lower, upper)
    test = normality(values, step)
    caveats = {
        Caveat.TOO_FEW: n < ENOUGH_VALUES or short_term.freedom < _ENOUGH_FREEDOM,
        Caveat.NO_SPREAD: n > 1 and not short_term.sigma,
        Caveat.TOO_COARSE: 0 < short_term.sigma < (step or 0),
        Caveat.NOT_NORMAL: test is not None and test.p < _RISK,
        Caveat.ONE_SIDED: width is None and margin is not None,
        Caveat.NO_LIMITS: margin is None,
    }
    return Capability(
        n=n,
        subgroups=len(groups),
        mean=centre,
        lower=lower,
        upper=upper,
        sigma_within=short_term.sigma if n > 1 else None,
        sigma_overall=overall,
        estimator=short_term.estimator,
        cp=_potential(width, short_term.sigma, short_term.freedom),
        cpk=_actual(margin, short_term.sigma, short_term.freedom, n),
        pp=_potential(width, overall, n - 1),
        ppk=_actual(margin, overall, n - 1, n),
        normality=test,
        warnings=tuple(caveat for caveat, applies in caveats.items() if applies),
    )


def _width(lower: float | None, upper: float | None) -> float | None:
    return None if lower is None or upper is None else upper - lower


def _margin(centre: float, lower: float | None, upper: float | None) -> float | None:
    """From the mean to the nearer limit; negative outside it."""
    margins = (_width(lower, centre), _width(centre, upper))
    return min((margin for margin in margins if margin is not None), default=None)


def _potential(width: float | None, sigma: float | None, freedom: float) -> Index | None:
    if width is None or not sigma:
        return None
    from scipy.special import chdtri

    value = width / (6 * sigma)
    low, high = (math.sqrt(chdtri(freedom, p) / freedom) for p in (1 - _RISK / 2, _RISK / 2))
    return Index(value, value * low, value * high)


def _actual(margin: float | None, sigma: float | None, freedom: float, n: int) -> Index | None:
    """The interval is Bissell's (Applied Statistics 39, 1990)."""
    if margin is None or not sigma:
        return None
    value = margin / (3 * sigma)
    error = math.hypot(1 / math.sqrt(9 * n), value / math.sqrt(2 * freedom))
    reach = NormalDist().inv_cdf(1 - _RISK / 2) * error
    return Index(value, value - reach, value + reach)
