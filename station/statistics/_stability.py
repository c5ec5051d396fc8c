"""Stability: one reference, measured from time to time, on a chart of individuals."""

from collections.abc import Sequence
from dataclasses import dataclass

from station.statistics._control import Point, location_chart
from station.statistics._rules import broken_rules
from station.statistics._sample import require
from station.statistics._sigma import Baseline, estimate

ENOUGH_FOR_STABILITY = 20
# A point beyond the limits, nine on one side, and six rising or falling.
_RULES = (1, 2, 3)


@dataclass(frozen=True)
class Stability:
    points: Sequence[Point]
    broken: Sequence[tuple[int, ...]]

    @property
    def too_small(self) -> bool:
        return len(self.points) < ENOUGH_FOR_STABILITY

    @property
    def passed(self) -> bool:
        return not (self.too_small or any(self.broken))


def stability(values: Sequence[float], step: float) -> Stability:
    """A gauge that flickers between two of its steps is stable, however seldom it does.

    So sigma is at least half a step, and no pattern counts within one step of the centre.
    """
    require(values, 2)
    groups = [[value] for value in values]
    found = estimate(groups, "range") if len(set(values)) > 1 else Baseline(values[0], 0)
    points = location_chart(groups, Baseline(found.centre, max(found.sigma, step / 2)))
    broken = [
        rules if abs(point.value - point.centre) > step else ()
        for point, rules in zip(points, broken_rules(points, _RULES), strict=True)
    ]
    return Stability(points, broken)
