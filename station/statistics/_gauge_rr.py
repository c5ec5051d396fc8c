"""Gauge repeatability and reproducibility, by the ANOVA method of the AIAG MSA manual."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from station.statistics._anova import Design, Effect, crossed, effects
from station.statistics._problems import Problem, StatisticsError
from station.statistics._sample import require

GOOD_PERCENT, WORST_PERCENT, LEAST_CATEGORIES = 10, 30, 5
LEAST_PARTS, LEAST_REPEATS = 5, 15


class Acceptance(StrEnum):
    ACCEPTABLE = auto()
    CONDITIONAL = auto()
    UNACCEPTABLE = auto()


@dataclass(frozen=True)
class GaugeRR:
    """`ev`, `av`, `interaction`, `pv`, `grr` and `tv` are standard deviations."""

    design: Design
    anova: tuple[Effect, ...]
    alpha: float
    interaction_p: float | None
    pooled: bool
    tolerance: float | None
    ev: float
    av: float
    interaction: float
    pv: float

    @property
    def grr(self) -> float:
        return math.hypot(self.ev, self.av, self.interaction)

    @property
    def tv(self) -> float:
        return math.hypot(self.grr, self.pv)

    @property
    def percent_grr(self) -> float:
        return self.of_study(self.grr)

    @property
    def percent_tolerance(self) -> float | None:
        return self.of_tolerance(self.grr)

    @property
    def ndc(self) -> int:
        """The number of distinct categories: truncated, and at least 1."""
        return max(1, int(1.41 * self.pv / self.grr))

    @property
    def acceptance(self) -> Acceptance:
        """By the share of the tolerance; without one, by that of the study and by ndc."""
        percent = self.percent_tolerance or self.percent_grr
        if percent > WORST_PERCENT or (not self.tolerance and self.ndc < LEAST_CATEGORIES):
            return Acceptance.UNACCEPTABLE
        return Acceptance.ACCEPTABLE if percent < GOOD_PERCENT else Acceptance.CONDITIONAL

    @property
    def too_small(self) -> bool:
        """Whether it has too few parts, or too few degrees of freedom for the repeatability."""
        parts, operators = len(self.design.parts), len(self.design.operators)
        return parts < LEAST_PARTS or parts * operators * (self.design.trials - 1) < LEAST_REPEATS

    @property
    def one_operator(self) -> bool:
        return len(self.design.operators) == 1

    @property
    def passed(self) -> bool:
        return self.acceptance is not Acceptance.UNACCEPTABLE

    def of_study(self, sigma: float) -> float:
        return 100 * sigma / self.tv

    def of_tolerance(self, sigma: float) -> float | None:
        return 100 * 6 * sigma / self.tolerance if self.tolerance else None


def gauge_rr(
    parts: Sequence[str],
    operators: Sequence[str],
    values: Sequence[float],
    tolerance: float | None = None,
    alpha: float = 0.05,
) -> GaugeRR:
    """The interaction is pooled with repeatability when its p exceeds `alpha`."""
    require(values, 2)
    if tolerance is not None and not tolerance > 0:
        raise StatisticsError(Problem.NO_TOLERANCE)
    design = crossed(parts, operators, values)
    part, operator, both, error = effects(design)
    if not error.squares:
        raise StatisticsError(Problem.TOO_COARSE)
    both = both.against(error)
    pooled = both.p is not None and both.p > alpha
    kept = both.p is not None and not pooled
    error = error if kept else error.pooling(both)
    base = both if kept else error
    rows = [part.against(base), operator.against(base)]
    rows += [both, error] if kept else [error]
    return GaugeRR(
        design=design,
        anova=tuple(row for row in rows if row.freedom),
        alpha=alpha,
        interaction_p=both.p,
        pooled=pooled,
        tolerance=tolerance,
        ev=math.sqrt(error.mean_square),
        av=_component(operator, base, len(design.parts) * design.trials),
        interaction=_component(base, error, design.trials),
        pv=_component(part, base, len(design.operators) * design.trials),
    )


def _component(effect: Effect, base: Effect, readings: int) -> float:
    return math.sqrt(max(0.0, effect.mean_square - base.mean_square) / readings)
