"""Runs the steps of one cycle and gathers its evidence."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from time import perf_counter

from drivers import FrameState
from station.bench._faults import HaltError
from station.bench._gauge import Gauge
from station.bench._press import LiveStroke, Press
from station.bench._questions import Expected, Questions
from station.bench._rig import Epochs, Rig
from station.bench._signal import Signal
from station.methods import Setup, settling, steps_of, take_is_valid
from station.model import (
    Cycle,
    Evidence,
    Halt,
    Load,
    Observation,
    Read,
    Series,
    Take,
    UnderLoad,
    say,
)

_log = logging.getLogger(__name__)
_CHART_PACE_S = 0.05
# How long a display may lag behind a frame that is open already.
_LAG_S = 0.5
_MM_PER_INCH = Decimal("25.4")


class Phase(StrEnum):
    STORING = "storing"
    APPROACHING = "approaching"
    READING = "reading"
    RELEASING = "releasing"


@dataclass
class _LiveSeries:
    read: Read
    gauge: Gauge | None
    step_mm: Decimal | None = None
    before: list[Observation] = field(default_factory=list)
    held: list[Observation] = field(default_factory=list)
    after: list[Observation] = field(default_factory=list)

    def frozen(self) -> Series:
        return Series(
            name=self.read.name,
            typed=self.gauge is None,
            step_mm=self.step_mm,
            before=tuple(self.before),
            held=tuple(self.held),
            after=tuple(self.after),
        )


@dataclass
class _LiveTake:
    series: list[_LiveSeries]
    stroke: LiveStroke | None = None

    def frozen(self) -> Take:
        stroke = self.stroke.frozen() if self.stroke else None
        return Take(stroke=stroke, series=tuple(series.frozen() for series in self.series))


class Sequencer:
    def __init__(self, cycle: Cycle, setup: Setup, rig: Rig, changed: Signal) -> None:
        self.cycle, self.setup = cycle, setup
        self.steps = steps_of(setup, cycle.kind)
        self.phase, self.step_number = Phase.STORING, 1
        self._rig, self._rules, self._changed = rig, setup.rules, changed
        self.questions = Questions(changed)
        self.epochs = self._epochs()
        self._began = perf_counter()
        self._takes: list[_LiveTake] = []
        self._halt: Halt | None = None
        self._scope: asyncio.Timeout | None = None

    def interrupt(self, error: HaltError) -> None:
        """End the cycle at once, from anywhere. The first cause stands."""
        if self._halt is None:
            self._halt = error.halt
            if self._scope:
                self._scope.reschedule(0)

    async def run(self) -> Evidence:
        """Whatever happens, the load is released and what was gathered is returned."""
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(None) as self._scope:
                    await self._run_steps()
        except HaltError as error:
            self._halt = self._halt or error.halt
        except Exception:
            _log.exception("Cycle %s failed", self.cycle.id)
            cause = say("internal_error", "The station had an error; see its log. Measure again.")
            self._halt = self._halt or HaltError(cause).halt
        self._scope = None
        self._enter(Phase.STORING)
        return Evidence(takes=tuple(take.frozen() for take in self._takes), halt=self._halt)

    async def _run_steps(self) -> None:
        for number, step in enumerate(self.steps, 1):
            if self._halt:
                return
            self.step_number = number
            take = _LiveTake(
                [_LiveSeries(r, self._rig.gauges.get(r.indicator)) for r in step.reads]
            )
            self._takes.append(take)
            await self._under_load(step, take)
            if self._epochs() != self.epochs:
                cause = say("indicator_reconnected", "The indicator was reconnected. Set the zero.")
                raise HaltError(cause)
            last = number == len(self.steps)
            if last or not take_is_valid(self.setup, self.cycle, step, take.frozen()):
                return

    async def _under_load(self, step: UnderLoad, take: _LiveTake) -> None:
        press = self._rig.press
        assert press, "the interlocks admit no load without a frame"
        stroke = take.stroke = LiveStroke(self._ms, self.interrupt)
        async with self._in_time():
            await press.opened()
        self._enter(Phase.APPROACHING)
        wired = [series for series in take.series if series.gauge]
        for series in wired:
            await self._observe(series, series.before, clear=True)
        async with press.loaded(step.load, stroke):
            async with self._in_time():
                await self._follow_approach(press, stroke, wired)
            self._enter(Phase.READING)
            for series in take.series:
                if series.gauge is None:
                    await self._have_typed(series)
                    await self._sample_after(press, stroke, series)
            if wired:
                await self._read_until_settled(press, stroke, step.load, wired)
        self._enter(Phase.RELEASING)
        async with self._in_time():
            for series in wired:
                await self._follow_release(press, series)

    async def _follow_approach(
        self, press: Press, stroke: LiveStroke, group: Sequence[_LiveSeries]
    ) -> None:
        due = perf_counter() + _CHART_PACE_S
        while stroke.state is not FrameState.HOLDING:
            if perf_counter() < due:
                await press.next_status()
                continue
            for series in group:
                # These only draw the chart and show the direction; a miss does no harm.
                with suppress(HaltError):
                    await self._observe(series, series.before, clear=True)
            due = perf_counter() + _CHART_PACE_S

    async def _read_until_settled(
        self, press: Press, stroke: LiveStroke, load: Load, group: Sequence[_LiveSeries]
    ) -> None:
        """Gives up quietly when time is out: the judgement names what was wrong."""
        rules = self._rules
        pace = rules.settle_ms / 1000 / (rules.settle_readings - 1)
        deadline = perf_counter() + rules.settle_timeout_ms / 1000
        while True:
            due = perf_counter() + pace
            for series in group:
                await self._observe(series, series.held)
            late = perf_counter() > deadline and len(group[0].held) >= rules.settle_readings
            if late or all(settling.is_steady(series.held, rules) for series in group):
                await self._sample_after(press, stroke, group[-1])
                if late or all(self._was_held(stroke, load, series) for series in group):
                    return
            await asyncio.sleep(due - perf_counter())

    async def _have_typed(self, series: _LiveSeries) -> None:
        name, asked = series.read.indicator, self._ms(perf_counter())
        dial = self._rig.dials[name]
        text = say("type_reading", "Enter the reading of the indicator “{name}”.", name=name)
        shown = await self.questions.ask(text, Expected.NUMBER, dial.unit, float(dial.hold_s))
        mm = shown * dial.direction * (_MM_PER_INCH if dial.unit == "inch" else 1)
        series.step_mm = dial.step_mm
        series.held.append(Observation(asked, self._ms(perf_counter()), mm, f"{shown:f}"))

    async def _sample_after(self, press: Press, stroke: LiveStroke, series: _LiveSeries) -> None:
        """The force must be known on both sides of the readings that count."""
        async with self._in_time():
            while not settling.samples_around(stroke.trace, series.held[-1:]):
                await press.look()

    def _was_held(self, stroke: LiveStroke, load: Load, series: _LiveSeries) -> bool:
        last = settling.window(series.held, self._rules)
        return settling.is_held(settling.samples_around(stroke.trace, last), load)

    async def _follow_release(self, press: Press, series: _LiveSeries) -> None:
        """Read on until the indicator shows that it was alive while it was being read."""
        values = settling.lengths(settling.window(series.held, self._rules))
        if not values:
            return
        held, give_up = settling.middle(values), None
        while give_up is None or perf_counter() < give_up:
            if give_up is None and (press.is_open or press.in_fault or press.problem):
                give_up = perf_counter() + min(_LAG_S, self._rules.settle_timeout_ms / 1000)
            seen = await self._observe(series, series.after, clear=True)
            if settling.has_moved(seen.mm, held, self._rules):
                return
            await press.next_status(_CHART_PACE_S)

    async def _observe(
        self, series: _LiveSeries, into: list[Observation], *, clear: bool = False
    ) -> Observation:
        assert series.gauge
        asked = self._ms(perf_counter())
        reading = await series.gauge.read(clear=clear)
        seen = Observation(
            asked, self._ms(perf_counter()), reading.mm, reading.raw.decode("latin-1")
        )
        series.step_mm = reading.step_mm or series.step_mm
        into.append(seen)
        return seen

    @asynccontextmanager
    async def _in_time(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(self._rules.stroke_timeout_ms / 1000):
                yield
        except TimeoutError:
            late = say("frame_timeout", "The frame did not finish its stroke. Have it checked.")
            raise HaltError(late) from None

    def _epochs(self) -> Epochs:
        return self._rig.epochs(self.setup.plan.part)

    def _ms(self, moment: float) -> int:
        return int((moment - self._began) * 1000)

    def _enter(self, phase: Phase) -> None:
        self.phase = phase
        self._changed.fire()
