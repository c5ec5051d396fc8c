"""Figures of one sample. The mean is summed from the first value, to limit rounding errors."""

import math
from collections.abc import Sequence
from decimal import Decimal

from station.statistics._problems import Problem, StatisticsError


def require(values: Sequence[float], least: int) -> None:
    if len(values) < least:
        raise StatisticsError(Problem.TOO_FEW)
    if not all(map(math.isfinite, values)):
        raise StatisticsError(Problem.NOT_FINITE)


def mean(values: Sequence[float]) -> float:
    return values[0] + math.fsum(value - values[0] for value in values) / len(values)


def deviation(values: Sequence[float]) -> float:
    centre = mean(values)
    return math.hypot(*(value - centre for value in values)) / math.sqrt(len(values) - 1)


def resolution(values: Sequence[float]) -> float | None:
    """The widest step on which all the values lie; None if they are alike."""
    written = {Decimal(f"{value:.12g}") for value in set(values)}
    if len(written) < 2:
        return None
    exponent = min(int(value.as_tuple().exponent) for value in written)
    first, *others = (int(value.scaleb(-exponent)) for value in written)
    return float(Decimal(math.gcd(*(other - first for other in others))).scaleb(exponent))
