"""The Anderson-Darling test, with p after D'Agostino and Stephens (1986), table 4.9."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from station.statistics._sample import deviation, mean

_LEAST_VALUES = 8
# Beyond this p is as good as 0, and the fitted curve would turn upwards.
_LARGEST_STATISTIC = 13.0


@dataclass(frozen=True)
class Normality:
    statistic: float
    p: float


def normality(values: Sequence[float], step: float | None) -> Normality | None:
    if len(values) < _LEAST_VALUES or min(values) == max(values):
        return None
    n = len(values)
    statistic = _statistic(untied(values, step or 0.0))
    return Normality(statistic, _p(statistic * (1 + 0.75 / n + 2.25 / n**2)))


def untied(values: Sequence[float], step: float) -> list[float]:
    """Spread equal readings evenly over their step, or rounding alone would fail a large lot."""
    return sorted(
        value + step * ((place + 0.5) / count - 0.5)
        for value, count in Counter(values).items()
        for place in range(count)
    )


def _statistic(ordered: Sequence[float]) -> float:
    import numpy as np
    from scipy.special import log_ndtr

    n = len(ordered)
    z = (np.array(ordered) - mean(ordered)) / deviation(ordered)
    return float(-n - np.mean(np.arange(1, 2 * n, 2) * (log_ndtr(z) + log_ndtr(-z[::-1]))))


def _p(adjusted: float) -> float:
    a = min(adjusted, _LARGEST_STATISTIC)
    if a >= 0.6:
        return math.exp(1.2937 - 5.709 * a + 0.0186 * a**2)
    if a >= 0.34:
        return math.exp(0.9177 - 4.279 * a - 1.38 * a**2)
    if a >= 0.2:
        return 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a**2)
    return 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a**2)
