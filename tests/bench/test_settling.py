"""When the readings of a hold are taken."""

from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import pytest

from station.bench._cycle import _reading
from station.model import Observation, Rules


@pytest.mark.parametrize("slow", [None, 0, 2, 5])
async def test_no_slow_reply_bunches_the_readings_after_it(monkeypatch, slow):
    """Or five readings would show only two moments of a gauge that is still moving."""
    clock = SimpleNamespace(now=0.0)

    async def sleep(seconds):
        clock.now += max(0, seconds)

    async def observe(held):
        asked = round(clock.now * 1000)
        await sleep(0.25 if len(held) == slow else 0.002)
        held.append(Observation(asked, round(clock.now * 1000), Decimal(len(held)), ""))

    monkeypatch.setattr(_reading, "perf_counter", lambda: clock.now)
    monkeypatch.setattr(_reading, "asyncio", SimpleNamespace(sleep=sleep))
    series = SimpleNamespace(held=[], observe=observe)
    await _reading.until_settled([series], Rules(settle_timeout_ms=1500))
    times = [each.asked_ms for each in series.held]
    assert min(later - earlier for earlier, later in pairwise(times)) >= 20
    assert min(later - earlier for earlier, later in zip(times, times[4:], strict=False)) >= 198
