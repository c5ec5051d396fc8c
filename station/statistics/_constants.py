"""The mean and the standard deviation of a normal subgroup's spread, in sigmas."""

import math
from functools import cache
from typing import Literal, NamedTuple

Spread = Literal["range", "deviation"]

_STEP, _REACH = 0.05, 160  # The integrals' grid: 160 steps of 0.05 sigma to each side.


class Factors(NamedTuple):
    mean: float
    deviation: float


@cache
def factors(spread: Spread, size: int) -> Factors:
    return _of_range(size) if spread == "range" else _of_deviation(size)


def _of_deviation(size: int) -> Factors:
    ratio = math.exp(math.lgamma(size / 2) - math.lgamma((size - 1) / 2))
    c4 = math.sqrt(2 / (size - 1)) * ratio
    return Factors(c4, math.sqrt(1 - c4**2))


def _of_range(size: int) -> Factors:
    """d2 and d3 by Tippett's integrals. d2 keeps the three places of the printed tables."""
    import numpy as np

    below = np.array([math.erfc(-i * _STEP / math.sqrt(2)) / 2 for i in range(-_REACH, _REACH + 1)])
    low, high = below[:, None], below[None, :]
    spanned = np.triu(1 - high**size - (1 - low) ** size + np.abs(high - low) ** size)
    d2 = float(spanned.trace()) * _STEP
    # The trapezoid rule over the triangle, less its Euler-Maclaurin term.
    square = 2 * _STEP**2 * (float(spanned.sum() - spanned.trace() / 2) - 1 / 12)
    return Factors(round(d2, 3), math.sqrt(square - d2**2))
