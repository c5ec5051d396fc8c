"""Nelson's eight tests for special causes (Journal of Quality Technology 16, 1984)."""

from collections.abc import Callable, Collection, Sequence
from itertools import pairwise

from station.statistics._control import Point

_Points = Sequence[Point]

LONGEST_PATTERN = 15
# In sigmas. Floating-point rounding must not move a value off a line, or away from an equal one.
_SLACK = 1e-9


def broken_rules(points: _Points, rules: Collection[int]) -> list[tuple[int, ...]]:
    """For each point, the rules whose pattern it completes."""
    chosen = sorted(set(rules))
    recents = (points[max(0, end - LONGEST_PATTERN) : end] for end in range(1, len(points) + 1))
    return [tuple(rule for rule in chosen if _RULES[rule](recent)) for recent in recents]


def _sign(difference: float, margin: float) -> int:
    return (difference > margin) - (difference < -margin)


def _sides(points: _Points, sigmas: float) -> list[int]:
    """1 or -1 for a point more than so many sigmas above or below the centre, else 0."""
    return [_sign(p.value - p.centre, (sigmas + _SLACK) * p.sigma) for p in points]


def _moves(points: _Points) -> list[int]:
    return [_sign(b.value - a.value, _SLACK * b.sigma) for a, b in pairwise(points)]


def _agree(signs: list[int], least: int) -> bool:
    """Whether the last sign is not 0, and occurs at least `least` times."""
    return len(signs) >= least and signs[-1] != 0 and signs.count(signs[-1]) >= least


def _alternate(points: _Points) -> bool:
    return [a * b for a, b in pairwise(_moves(points[-14:]))] == [-1] * 12


def _avoid_the_centre(points: _Points) -> bool:
    return len(points) >= 8 and set(_sides(points[-8:], 1)) == {-1, 1}


def _hug_the_centre(points: _Points) -> bool:
    return points[-1].sigma > 0 and _sides(points[-15:], 1) == [0] * 15


_RULES: dict[int, Callable[[_Points], bool]] = {
    1: lambda points: _agree(_sides(points[-1:], 3), 1),
    2: lambda points: _agree(_sides(points[-9:], 0), 9),
    3: lambda points: _agree(_moves(points[-6:]), 5),
    4: _alternate,
    5: lambda points: _agree(_sides(points[-3:], 2), 2),
    6: lambda points: _agree(_sides(points[-5:], 1), 4),
    7: _hug_the_centre,
    8: _avoid_the_centre,
}


def beyond_limits(points: Sequence[Point | None]) -> list[tuple[int, ...]]:
    """Rule 1 alone, for a chart that may have gaps, as one of spreads does."""
    return [broken_rules([point], [1])[0] if point else () for point in points]
