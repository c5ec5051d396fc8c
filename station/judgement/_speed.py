"""How fast a frame closed, where only the indicator can tell."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from station.judgement import _settling as settling
from station.model import Load, Observation, Rules, Series

# Enough readings for a long base of time, and few enough for a slow stroke to cost little.
_FARTHEST = 32


class _Gap(NamedTuple):
    """The gap had this size at some moment between the two times."""

    mm: float
    earliest_ms: int
    latest_ms: int
    under_way: bool


def closing_speed(series: Series, load: Load, rules: Rules) -> Decimal | None:
    """The least that the top speed can have been; None if the readings do not show it.

    Every delay is counted in the frame's favour, so a slow gauge or PC raises no false alarm.
    """
    held = settling.value_of(series, rules)
    if held is None or not series.before:
        return None
    seen = list(_gaps((*series.before, *series.held[:1]), held, rules))
    fastest = 0.0
    for place, first in enumerate(seen, 1):
        if first.under_way:
            for later in seen[place : place + _FARTHEST]:
                longest_ms = later.latest_ms + 1 - first.earliest_ms
                fastest = max(fastest, 1000 * (first.mm - later.mm) / longest_ms)
    top = round(Decimal(fastest), 1)
    followed = sum(each.under_way for each in seen) >= 2 and top > 0
    return top if followed or top > load.fastest_mm_s else None


def _gaps(readings: Sequence[Observation], held: Decimal, rules: Rules) -> Iterator[_Gap]:
    widest = max(settling.lengths(readings), default=held)

    def under_way(mm: Decimal) -> bool:
        return settling.has_moved(mm, held, rules) and settling.has_moved(mm, widest, rules)

    for last, now in pairwise(readings):
        if now.mm is not None and now.mm != last.mm:
            # The gauge may have taken this value just after it was last asked.
            yield _Gap(float(now.mm), last.asked_ms, now.answered_ms, under_way(now.mm))
