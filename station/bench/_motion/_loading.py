"""One stroke on any kind of frame: the approach, the hold and the release, each with a timeout."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from time import perf_counter

from drivers import FrameState
from station.bench._cycle import _reading as reading
from station.bench._cycle._recording import LiveSeries, LiveStroke
from station.bench._devices._faults import HaltError
from station.bench._motion._supervisor import FrameSupervisor
from station.judgement import settling
from station.model import FrameKind, Load, Observation, Rules

_CHART_PACE_S, _SPEED_PACE_S, _RELEASE_PACE_S = 0.05, 0.01, 0.005
# How long a display may lag behind a frame that is open already.
_LAG_S = 0.5


@dataclass(frozen=True)
class Loading:
    supervisor: FrameSupervisor
    load: Load
    stroke: LiveStroke
    rules: Rules
    # Whether the indicator is read on its way as often as it answers, even under a controller.
    closely: bool = False

    async def make_ready(self) -> None:
        # A manual frame was seen unloaded a moment ago, and its operator may have begun already.
        if self.supervisor.kind is not FrameKind.MANUAL:
            async with self._in_time():
                await self.supervisor.opened()

    @asynccontextmanager
    async def applied(
        self, group: Sequence[LiveSeries], interrupt: Callable[[HaltError], None]
    ) -> AsyncIterator[None]:
        """Enters once the load is held, and releases it on every way out."""
        for series in group:
            if (await series.observe(series.before)).mm is not None and series.gauge:
                series.gauge.reads_when_open()
        async with self.supervisor.loaded(self.load, self.stroke, interrupt):
            async with self._in_time():
                await self._follow_approach(group)
            yield

    async def until_at_rest(self) -> None:
        """Wait until the load has stayed in its band for `hold_ms`, not just passed through it."""
        async with self._in_time():
            while self._held_for_ms < self.supervisor.hold_ms:
                await self.supervisor.next_status()

    async def was_held(self, group: Sequence[LiveSeries]) -> bool:
        """Whether the load was held during the last readings. Waits for a force after them."""
        trace = self.stroke.trace
        async with self._in_time():
            while not settling.samples_around(trace, group[-1].held[-1:]):
                await self.supervisor.look()
        windows = (settling.window(series.held, self.rules) for series in group)
        return all(settling.is_held(settling.samples_around(trace, w), self.load) for w in windows)

    async def until_settled(self, group: Sequence[LiveSeries], refresh_ms: int) -> None:
        was_held = partial(self.was_held, group)
        settle = partial(reading.until_settled, group, self.rules, was_held, refresh_ms)
        await settle()
        if self.supervisor.kind is FrameKind.MANUAL:  # A hand that trembles gets more time.
            async with self._in_time():
                while not await self.was_held(group):
                    await settle()

    async def follow_release(self, group: Sequence[LiveSeries], refresh_ms: int = 0) -> None:
        """Wait for the indicators, and any load cell, to move: that shows they were not frozen."""
        if self.supervisor.has_a_controller:
            lag_s = max(_LAG_S, refresh_ms / 1000)
            async with self._in_time():
                await self._until_they_leave(group, min(lag_s, self._settle_s))
            return
        async with self._in_time():
            await self.supervisor.opened()
        # The load is off long before such a frame has opened.
        by_hand = self.supervisor.kind is FrameKind.MANUAL
        await self._until_they_leave(group, self._stroke_s if by_hand else self._settle_s)

    async def watch(self, series: LiveSeries, for_ms: int) -> None:
        """Read without a pause for so long, to see how soon the indicator shows the hold."""
        end = perf_counter() + for_ms / 1000
        while perf_counter() < end:
            await series.observe(series.before)
            await asyncio.sleep(_SPEED_PACE_S)

    async def _follow_approach(self, group: Sequence[LiveSeries]) -> None:
        """Read until the load is held. Without a ram, these readings give speed and stiffness."""
        for_the_chart = self.supervisor.has_a_controller and not self.closely
        pace_s = _CHART_PACE_S if for_the_chart else _SPEED_PACE_S
        due = perf_counter() + pace_s
        while self.stroke.state is not FrameState.HOLDING:
            # Once a controller builds the load, a reading would only delay those that count.
            builds = self.supervisor.has_a_controller and self.stroke.state is FrameState.BUILDING
            wait_s = due - perf_counter()
            if wait_s > 0 or builds:
                await self.supervisor.next_status(None if for_the_chart or builds else wait_s)
                continue
            for series in group:
                with suppress(HaltError):  # A miss does no harm.
                    await series.observe(series.before)
            if not self.supervisor.has_a_controller:
                self._thin_out(group)
            due = perf_counter() + pace_s

    def _thin_out(self, group: Sequence[LiveSeries]) -> None:
        """Drop the repeated samples that pile up while the frame has not begun to close."""
        approaching = self.stroke.state is FrameState.APPROACHING
        if not approaching or self.stroke.peak_force_n >= self.load.force_n / 10:
            return
        del self.stroke.trace[1:-2]
        for series in group:
            before = series.before
            if len(before) > 2 and all(self._is_like(before[0], seen) for seen in before[-2:]):
                del before[-2]

    def _is_like(self, first: Observation, seen: Observation) -> bool:
        if first.mm is None:
            return seen.mm is None
        return not settling.has_moved(seen.mm, first.mm, self.rules)

    async def _until_they_leave(self, group: Sequence[LiveSeries], patience_s: float) -> None:
        supervisor = self.supervisor
        for series in group:
            give_up = None
            while give_up is None or perf_counter() < give_up:
                stopped = supervisor.is_open or supervisor.in_fault or supervisor.problem
                if give_up is None and stopped:
                    give_up = perf_counter() + patience_s
                due = perf_counter() + _RELEASE_PACE_S
                if await reading.has_left(series, self.rules):
                    break
                if not self.supervisor.has_a_controller:
                    del series.after[:-1]
                await asyncio.sleep(due - perf_counter())

    @property
    def _held_for_ms(self) -> int:
        held = list(takewhile(lambda sample: sample.holding, reversed(self.stroke.trace)))
        return held[0].ms - held[-1].ms if held else 0

    @property
    def _settle_s(self) -> float:
        return self.rules.settle_timeout_ms / 1000

    @property
    def _stroke_s(self) -> float:
        return self.rules.stroke_timeout_ms / 1000

    @asynccontextmanager
    async def _in_time(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(self._stroke_s):
                yield
        except TimeoutError:
            raise HaltError(self.supervisor.timeout_cause(self.stroke, self.load)) from None
