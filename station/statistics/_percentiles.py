"""Capability by the percentile method (ISO 22514-2), for values that are not normal.

Of several distributions, the one is taken whose probability plot is straightest.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from itertools import product
from typing import TYPE_CHECKING

from station.statistics._normality import untied
from station.statistics._sample import resolution

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

    Array = NDArray[float64]

LEAST_TO_FIT, LEAST_STRAIGHTNESS = 50, 0.975
_TAIL, _SHAPES, _CURVE_POINTS = 0.00135, 36, 120


class Family(StrEnum):
    LOGNORMAL = auto()
    WEIBULL = auto()
    # Tukey's: flatter than the normal, as a wearing tool gives, or with longer tails.
    LAMBDA = auto()


@dataclass(frozen=True)
class Percentiles:
    """`low` and `high` are the 0.135 % and 99.865 % points. `curve` has values and densities."""

    family: Family
    straightness: float
    low: float
    median: float
    high: float
    pp: float | None
    ppk: float | None
    curve: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class _Shape:
    """`place` runs from 0 to 1 over the family's shapes."""

    family: Family
    mirrored: bool
    place: float

    def quantiles(self, shares: "Array") -> "Array":
        standard = _QUANTILES[self.family]
        if self.mirrored:
            return -standard(1 - shares, self.place)
        return standard(shares, self.place)


def percentiles(
    values: Sequence[float], lower: float | None, upper: float | None
) -> Percentiles | None:
    """None for too few values, or if none of the distributions fits them."""
    import numpy as np

    if len(values) < LEAST_TO_FIT or min(values) == max(values):
        return None
    ordered = np.array(untied(values, resolution(values) or 0.0))
    shares = (np.arange(1, len(ordered) + 1) - 0.3175) / (len(ordered) + 0.365)

    def correlation(shape: _Shape) -> float:
        return float(np.corrcoef(shape.quantiles(shares), ordered)[0, 1])

    roughly = max(_shapes(), key=correlation)
    shape = max(_around(roughly), key=correlation)
    straightness = correlation(shape)
    if straightness < LEAST_STRAIGHTNESS:
        return None
    scale, shift = np.polyfit(shape.quantiles(shares), ordered, 1)

    def fitted(shares: "Array") -> "Array":
        return np.asarray(shift + scale * shape.quantiles(shares))

    low, median, high = map(float, fitted(np.array([_TAIL, 0.5, 1 - _TAIL])))
    sides = []
    if lower is not None:
        sides.append((median - lower) / (median - low))
    if upper is not None:
        sides.append((upper - median) / (high - median))
    pp = None if lower is None or upper is None else (upper - lower) / (high - low)
    ppk = min(sides, default=None)
    return Percentiles(shape.family, straightness, low, median, high, pp, ppk, _curve(fitted))


def _shapes() -> Iterator[_Shape]:
    for family, mirrored in product(Family, (False, True)):
        yield from (_Shape(family, mirrored, (step + 0.5) / _SHAPES) for step in range(_SHAPES))


def _around(shape: _Shape) -> Iterator[_Shape]:
    """A finer grid around a shape: between two of `_shapes` the tails move by several per cent."""
    return (replace(shape, place=shape.place + (n + 0.5) / 20 / _SHAPES) for n in range(-10, 10))


def _curve(fitted: Callable[["Array"], "Array"]) -> tuple[tuple[float, float], ...]:
    import numpy as np

    # Closer together in the tails, where the values lie further apart.
    reach = math.log((1 - _TAIL) / _TAIL)
    shares = 1 / (1 + np.exp(-np.linspace(-reach, reach, _CURVE_POINTS)))
    values = fitted(shares)
    middles, densities = (values[1:] + values[:-1]) / 2, np.diff(shares) / np.diff(values)
    return tuple(zip(middles.tolist(), densities.tolist(), strict=True))


def _lognormal(shares: "Array", place: float) -> "Array":
    import numpy as np
    from scipy.special import ndtri

    return np.asarray(np.exp(1.5 * place * ndtri(shares)))


def _weibull(shares: "Array", place: float) -> "Array":
    import numpy as np

    return np.asarray((-np.log1p(-shares)) ** (1 / (0.8 * 5**place)))


def _lambda(shares: "Array", place: float) -> "Array":
    power = 1.5 * place - 0.5
    return (shares**power - (1 - shares) ** power) / power


_QUANTILES = {Family.LOGNORMAL: _lognormal, Family.WEIBULL: _weibull, Family.LAMBDA: _lambda}
