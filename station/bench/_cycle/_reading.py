"""Reading indicators: until they have settled, and then until they are seen to move."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Sequence
from itertools import cycle, pairwise
from time import perf_counter

from station.bench._cycle._recording import LiveSeries
from station.judgement import settling
from station.model import Rules

_TAKE_OFF_PACE_S = 0.05
_TIMER_SLACK_S, _CROWDING = 0.002, 1.5
_TAKE_OFF_S = 60
_WAIT_MARGIN = 1.05


async def until_settled(
    group: Sequence[LiveSeries],
    rules: Rules,
    confirmed: Callable[[], Awaitable[bool]] | None = None,
    refresh_ms: int = 0,
) -> None:
    """Read until the readings settle or time runs out. The judgement reports a failure.

    The readings that count must span `refresh_ms`, so that the last is no old one.
    """
    deadline = perf_counter() + rules.settle_timeout_ms / 1000
    due = perf_counter()
    for pause in cycle(_pauses(rules.settle_readings - 1)):
        due = max(due, perf_counter() - _TIMER_SLACK_S)
        for series in group:
            await series.observe(series.held)
        due += pause * max(rules.settle_ms, refresh_ms * _WAIT_MARGIN) / 1000
        enough = len(group[0].held) >= rules.settle_readings
        late = enough and perf_counter() > deadline + 2 * refresh_ms / 1000
        steady = all(_has_settled(series, rules, refresh_ms) for series in group)
        if (late or steady) and (confirmed is None or await confirmed() or late):
            return
        await asyncio.sleep(due - perf_counter())


def _pauses(count: int) -> list[float]:
    """The pauses between readings, as shares of a window. Early creep is fast, so they grow."""
    moments = (math.pow(step / count, _CROWDING) for step in range(count + 1))
    return [later - earlier for earlier, later in pairwise(moments)]


def _has_settled(series: LiveSeries, rules: Rules, refresh_ms: int) -> bool:
    fresh = settling.span_ms(settling.window(series.held, rules)) >= refresh_ms
    return fresh and settling.is_steady(series.held, rules)


async def follow_take_off(series: LiveSeries, rules: Rules) -> None:
    give_up = perf_counter() + min(_TAKE_OFF_S, rules.answer_timeout_s)
    while not await has_left(series, rules) and perf_counter() < give_up:
        del series.after[:-1]  # Only the latest reading of the wait is evidence.
        await asyncio.sleep(_TAKE_OFF_PACE_S)


async def has_left(series: LiveSeries, rules: Rules) -> bool:
    values = settling.lengths(settling.window(series.held, rules))
    if not values:
        return True
    seen = await series.observe(series.after)
    return settling.has_moved(seen.mm, settling.middle(values), rules)
