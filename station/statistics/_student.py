"""Student's t distribution."""

import math
from functools import cache

_HALVINGS = 50


def two_sided_p(t: float, freedom: int) -> float:
    from scipy.special import stdtr

    return 2 * float(stdtr(freedom, -abs(t)))


@cache
def student_t(false_alarms: float, freedom: int) -> float:
    """The t that is exceeded, on either side, with that probability.

    It does without scipy, which the bench's own process does not load.
    """
    low, high = 0.0, math.pi / 2
    for _ in range(_HALVINGS):
        angle = (low + high) / 2
        if 1 - _within(angle, freedom) > false_alarms:
            low = angle
        else:
            high = angle
    return math.sqrt(freedom) * math.tan(high)


def _within(angle: float, freedom: int) -> float:
    """The probability that |t| is below √freedom × tan(angle). It is a finite series."""
    cosine, is_odd = math.cos(angle), freedom % 2
    total, term = 0.0, cosine if is_odd else 1.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    series = math.sin(angle) * total
    return 2 / math.pi * (angle + series) if is_odd else series
