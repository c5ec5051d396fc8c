"""How fast a frame closed, where only the indicator can tell."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from station.judgement import _settling as settling
from station.model import Load, Observation, Rules, Series

# Enough readings for a long base of time, and few enough for a slow stroke to cost little.
_FARTHEST = 32


class _Sighting(NamedTuple):
    """The gap had this size at some moment between the two times."""

    mm: float
    earliest_ms: int
    latest_ms: int
    under_way: bool


def closing_speed(series: Series, load: Load, rules: Rules) -> Decimal | None:
    """The least that the top speed can have been; None if the readings do not show it.

    Every delay is counted in the frame's favour, so a slow gauge or PC raises no false alarm.
    """
    if (held := settling.value_of(series, rules)) is None or not series.before:
        return None
    seen = list(_pairs((*series.before, *series.held[:1]), held, rules))
    speeds = [
        1000 * (one.mm - later.mm) / (later.latest_ms + 1 - one.earliest_ms)
        for place, one in enumerate(seen, 1)
        if one.under_way
        for later in seen[place : place + _FARTHEST]
    ]
    top = round(Decimal(max([0, *speeds])), 1)
    followed = sum(each.under_way for each in seen) >= 2 and top > 0
    return top if followed or top > load.fastest_mm_s else None


def _pairs(readings: Sequence[Observation], held: Decimal, rules: Rules) -> Iterator[_Sighting]:
    widest = max(settling.lengths(readings), default=held)

    def under_way(mm: Decimal) -> bool:
        return settling.has_moved(mm, held, rules) and settling.has_moved(mm, widest, rules)

    for last, now in pairwise(readings):
        if now.mm is not None and now.mm != last.mm:
            # The gauge may have taken this value just after it was last asked.
            yield _Sighting(float(now.mm), last.asked_ms, now.answered_ms, under_way(now.mm))
