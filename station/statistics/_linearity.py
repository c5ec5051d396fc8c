"""Linearity and bias: several references across the range, each measured many times."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from station.statistics._problems import Problem, StatisticsError
from station.statistics._sample import deviation, mean, require
from station.statistics._student import two_sided_p

RISK = 0.05
# The AIAG manual asks for at least five references, each read at least ten times.
ENOUGH_REFERENCES, ENOUGH_READINGS = 5, 10


@dataclass(frozen=True)
class ReferenceBias:
    """`t` and `p` test that there is no bias. They are None where the readings do not vary."""

    reference: float
    n: int
    bias: float
    t: float | None
    p: float | None


@dataclass(frozen=True)
class Linearity:
    """Each reading's bias, regressed on its reference. `s` is the scatter about that line."""

    n: int
    slope: float
    intercept: float
    s: float
    r_squared: float
    t_slope: float
    t_intercept: float
    p_slope: float
    p_intercept: float
    bias: float
    p_bias: float
    # That the biases lie on a straight line. None if that cannot be tested.
    p_straight: float | None
    biases: tuple[ReferenceBias, ...]

    @property
    def passed(self) -> bool:
        """Far from nought the intercept is so unsure that it hides a constant bias, so the bias
        in the middle of the range is tested too."""
        tests = (self.p_slope, self.p_intercept, self.p_bias, self.p_straight)
        return all(p is None or p >= RISK for p in tests)

    @property
    def too_small(self) -> bool:
        fewest = min(each.n for each in self.biases)
        return len(self.biases) < ENOUGH_REFERENCES or fewest < ENOUGH_READINGS


def linearity(references: Sequence[float], values: Sequence[float]) -> Linearity:
    require(values, 3)
    require(references, 3)
    biases = [value - reference for reference, value in zip(references, values, strict=True)]
    by_reference = defaultdict(list)
    for reference, bias in zip(references, biases, strict=True):
        by_reference[reference].append(bias)
    if len(by_reference) < 2:
        raise StatisticsError(Problem.ONE_REFERENCE)
    n, middle, mean_bias = len(values), mean(references), mean(biases)
    spread = math.fsum((each - middle) ** 2 for each in references)
    pairs = list(zip(references, biases, strict=True))
    slope = math.fsum((x - middle) * (bias - mean_bias) for x, bias in pairs) / spread
    residue = math.fsum((bias - mean_bias - slope * (x - middle)) ** 2 for x, bias in pairs)
    s = math.sqrt(residue / (n - 2))
    # Less than this is the rounding of the subtractions.
    if s <= 1e-12 * max(map(abs, references)):
        raise StatisticsError(Problem.TOO_COARSE)
    intercept = mean_bias - slope * middle
    t_slope = slope * math.sqrt(spread) / s
    t_intercept = intercept / (s * math.sqrt(1 / n + middle**2 / spread))
    return Linearity(
        n=n,
        slope=slope,
        intercept=intercept,
        s=s,
        r_squared=1 - residue / math.fsum((bias - mean_bias) ** 2 for bias in biases),
        t_slope=t_slope,
        t_intercept=t_intercept,
        p_slope=two_sided_p(t_slope, n - 2),
        p_intercept=two_sided_p(t_intercept, n - 2),
        bias=mean_bias,
        p_bias=two_sided_p(mean_bias * math.sqrt(n) / s, n - 2),
        p_straight=_lack_of_fit(list(by_reference.values()), residue),
        biases=tuple(_bias_at(each, by_reference[each]) for each in sorted(by_reference)),
    )


def _bias_at(reference: float, biases: Sequence[float]) -> ReferenceBias:
    n, bias = len(biases), mean(biases)
    if len(set(biases)) < 2:
        return ReferenceBias(reference, n, bias, None, None)
    t = bias * math.sqrt(n) / deviation(biases)
    return ReferenceBias(reference, n, bias, t, two_sided_p(t, n - 1))


def _lack_of_fit(groups: Sequence[Sequence[float]], residue: float) -> float | None:
    """A bowed gauge has no slope. Its means lie further from the line than its readings scatter."""
    from scipy.special import fdtrc

    between, within = len(groups) - 2, sum(map(len, groups)) - len(groups)
    if not (between and within):
        return None
    pure = math.fsum((bias - mean(group)) ** 2 for group in groups for bias in group)
    if not pure:
        return 0.0
    return float(fdtrc(between, within, max(0, residue - pure) / between / (pure / within)))
