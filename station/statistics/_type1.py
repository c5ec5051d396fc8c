"""A type 1 gauge study: one reference, measured many times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from station.statistics._problems import Problem, StatisticsError
from station.statistics._sample import deviation, mean, require, resolution
from station.statistics._student import two_sided_p

CAPABLE_GAUGE = 1.33
ENOUGH_REPEATS = 25
# A gauge whose step is more than this share of the tolerance is not capable, whatever its Cg.
COARSEST_STEP = 0.05


@dataclass(frozen=True)
class Type1:
    n: int
    mean: float
    sigma: float
    reference: float
    tolerance: float
    step: float

    @property
    def bias(self) -> float:
        return self.mean - self.reference

    @property
    def cg(self) -> float:
        return 0.2 * self.tolerance / (6 * self.sigma)

    @property
    def cgk(self) -> float:
        return (0.1 * self.tolerance - abs(self.bias)) / (3 * self.sigma)

    @property
    def bias_p(self) -> float:
        """The p-value of Student's two-sided test that there is no bias."""
        return two_sided_p(self.bias * math.sqrt(self.n) / self.sigma, self.n - 1)

    @property
    def too_coarse(self) -> bool:
        return round(self.step / self.tolerance, 9) > COARSEST_STEP

    @property
    def passed(self) -> bool:
        return self.n >= ENOUGH_REPEATS and self.cgk >= CAPABLE_GAUGE and not self.too_coarse


def type1(
    values: Sequence[float], reference: float, tolerance: float, step: float | None = None
) -> Type1:
    """Without the gauge's `step`, it is read from the values."""
    require(values, 2)
    if not tolerance > 0:
        raise StatisticsError(Problem.NO_TOLERANCE)
    sigma = deviation(values)
    if not sigma:
        raise StatisticsError(Problem.TOO_COARSE)
    return Type1(
        len(values), mean(values), sigma, reference, tolerance, step or resolution(values) or 0
    )
