"""The figures of a box plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import quantiles

_REACH = 1.5


@dataclass(frozen=True)
class Box:
    """Its whiskers end at the last values within 1.5 box lengths of the box."""

    n: int
    low: float
    first: float
    median: float
    third: float
    high: float
    outliers: tuple[float, ...]


def box(values: Sequence[float]) -> Box:
    quartiles = quantiles(values, method="inclusive") if len(values) > 1 else [values[0]] * 3
    first, median, third = quartiles
    reach = _REACH * (third - first)
    inside = [value for value in values if first - reach <= value <= third + reach]
    outliers = tuple(sorted(set(values) - set(inside)))
    low, high = min(*inside, first), max(*inside, third)
    return Box(len(values), low, first, median, third, high, outliers)
