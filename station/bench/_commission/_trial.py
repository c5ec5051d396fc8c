"""Strokes on a scrap part. None is made that has not been agreed to."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal

from drivers import ValveFrame
from station.bench._commission._guide import Guide
from station.bench._cycle._recording import LiveSeries, LiveStroke, Stopwatch
from station.bench._devices._faults import NOT_ANSWERED, HaltError
from station.bench._devices._rig import Rig
from station.bench._jobs._commissioned import SLOWEST_REFRESH_MS
from station.bench._motion._cell_supervisor import ManualSupervisor
from station.bench._motion._loading import Loading
from station.bench._motion._supervisor import FrameSupervisor
from station.judgement import settling
from station.model import Load, Message, Read, Rules, Series, Stroke, Term, say

_LOOK_S, _COME_TO_REST_S = 0.05, 3


@dataclass(frozen=True)
class Run:
    """`value` is the settled reading; `halt` is why the stroke ended early."""

    stroke: Stroke
    series: Series
    value: Decimal | None
    halt: Message | None


@dataclass(frozen=True)
class Trial:
    """`patience_s` is how long a person gets to do what they were told."""

    rig: Rig
    supervisor: FrameSupervisor
    guide: Guide
    load: Load
    read: Read
    rules: Rules
    patience_s: float

    @property
    def valve(self) -> ValveFrame | None:
        frame = self.rig.devices.frame
        return frame if isinstance(frame, ValveFrame) else None

    def tell_to(self, action: str) -> None:
        self.guide.tell(say("now.action", "Now {action}.", action=Term(action)))

    async def stroke(
        self, question: Message, instead: Callable[[], Awaitable[None]] | None = None
    ) -> Run | None:
        """Make a stroke if the person agrees. Under load, read the indicator or run `instead`."""
        if not (await self.is_ready() and await self.guide.agree(question)):
            return None
        halts: list[Message] = []
        watch = Stopwatch()
        stroke = LiveStroke(watch)
        series = LiveSeries(watch, self.read, self.rig.gauges.get(self.read.indicator))
        with self.steered():
            await self._make(stroke, series, instead, halts)
        taken = series.frozen()
        value = None if halts else settling.value_of(taken, self.rules)
        return Run(stroke.frozen(), taken, value, halts[0] if halts else None)

    @contextmanager
    def steered(self) -> Iterator[None]:
        """Meanwhile the person is shown the force, and what their hand must do."""
        steering = asyncio.create_task(self._steer())
        try:
            yield
        finally:
            steering.cancel()

    async def is_ready(self) -> bool:
        """Wait for the rig to be ready. Reset a fault, and ask the person to fix anything else."""
        while True:
            await self.until(lambda: self.problem is None or self._can_be_reset, _COME_TO_REST_S)
            if self._can_be_reset:
                await self.supervisor.reset()
            if self.problem is None:
                return True
            self.guide.tell(self.problem)
            if not await self.guide.agree(say("again", "Is that fixed?")):
                return False

    @property
    def problem(self) -> Message | None:
        gauge = self.rig.gauges.get(self.read.indicator)
        return next(self.supervisor.blockers(), None) or (gauge.problem if gauge else None)

    async def until(self, condition: Callable[[], object], seconds: float | None = None) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(self.patience_s if seconds is None else seconds):
                while not condition():
                    await self.supervisor.next_status(_LOOK_S)
        return bool(condition())

    @property
    def _can_be_reset(self) -> bool:
        supervisor = self.supervisor
        return supervisor.in_fault and not (supervisor.warning or supervisor.is_moving)

    async def _make(
        self,
        stroke: LiveStroke,
        series: LiveSeries,
        instead: Callable[[], Awaitable[None]] | None,
        halts: list[Message],
    ) -> None:
        def interrupt(error: HaltError) -> None:
            if not halts:
                halts.append(error.halt.cause)
                scope.reschedule(0)

        loading = Loading(self.supervisor, self.load, stroke, self.rules, closely=True)
        wired = [series] if series.gauge else []
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(None) as scope:
                    if self.problem:  # It may have arisen while the question was open.
                        raise HaltError(self.problem)
                    async with loading.applied(wired, interrupt):
                        await (instead() if instead else self._read(loading, series))
                    await loading.follow_release(wired)
        except HaltError as error:
            halts.append(error.halt.cause)

    async def _read(self, loading: Loading, series: LiveSeries) -> None:
        if series.gauge:
            await loading.watch(series, SLOWEST_REFRESH_MS)
            await loading.until_settled([series], self.supervisor.hold_ms)
            return
        await loading.until_at_rest()
        dial, asked = self.rig.dial(self.read.indicator), series.watch.ms()
        with suppress(TimeoutError):
            async with asyncio.timeout(dial.hold_s):
                shown = await self.guide.number(series.question)
                if shown is not None:
                    series.note_typed(dial, shown, asked)
                    await loading.was_held([series])
                    return
        raise HaltError(NOT_ANSWERED)

    async def _steer(self) -> None:
        supervisor = self.supervisor
        while True:
            guidance = supervisor.guidance if isinstance(supervisor, ManualSupervisor) else None
            if supervisor.status:
                self.guide.steer(supervisor.status.force_n, guidance)
            await supervisor.next_status(_LOOK_S)
