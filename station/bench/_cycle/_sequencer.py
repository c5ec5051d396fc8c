"""Runs the steps of one cycle and gathers its evidence."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum
from functools import partial

from station.bench._cycle import _reading as reading
from station.bench._cycle._button import press_off_part, press_on_part
from station.bench._cycle._questions import Expected, GoneBackError, Questions
from station.bench._cycle._recording import (
    LiveSeries,
    LiveStepResult,
    LiveStroke,
    Stopwatch,
    mm_per_unit,
)
from station.bench._devices._faults import OUR_ERROR, HaltError
from station.bench._devices._rig import Rig
from station.bench._jobs._serials import NextPart
from station.bench._motion._loading import Loading
from station.bench._wake import Signal
from station.judgement import (
    Inspection,
    assess,
    inspected_step,
    likely_answers,
    likely_reading,
    problems,
    settling,
    steps_of,
)
from station.methods import Setup
from station.model import (
    AskValue,
    AskYesNo,
    ByHand,
    Cycle,
    Evidence,
    Flag,
    Halt,
    Kind,
    Observation,
    Outcome,
    Prompt,
    Step,
    Term,
    UnderLoad,
    reads_of,
    say,
    term,
)

_log = logging.getLogger(__name__)
# How long the load is held for an answer.
_UNDER_LOAD_S = 60


class Phase(StrEnum):
    STORING = "storing"
    ASKING = "asking"
    APPROACHING = "approaching"
    READING = "reading"
    RELEASING = "releasing"
    TAKING_OFF = "taking_off"


class Sequencer:
    def __init__(
        self, cycle: Cycle, setup: Setup, rig: Rig, changed: Signal, part: NextPart
    ) -> None:
        self.cycle, self.setup, self.part = cycle, setup, part
        self.steps = steps_of(setup, cycle.kind)
        self.phase, self.step_number = Phase.STORING, 1
        self._rig, self._rules, self._changed = rig, setup.rules, changed
        self.questions = Questions(changed)
        self.epochs = rig.epochs(setup.plan.part)
        self._watch = Stopwatch()
        self._results: list[LiveStepResult] = []
        self._taken_back: list[tuple[int, Decimal]] = []
        self._halt: Halt | None = None
        self._is_a_part: bool | None = None
        self._has_every_step = False
        self.confirming = False
        self._scope: asyncio.Timeout | None = None

    def interrupt(self, error: HaltError) -> None:
        """End the cycle at once, from anywhere. Only the first cause is kept."""
        if self._halt is None:
            self._halt = error.halt
            if self._scope:
                self._scope.reschedule(0)

    async def run(self) -> Evidence:
        """Run the steps. Whatever happens, release the load and give the evidence so far."""
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(None) as self._scope:
                    await self._put_out_signals()
                    await self._run_steps()
                    await self._ask_if_like_master()
        except HaltError as error:
            self._halt = self._halt or error.halt
        except Exception:
            _log.exception("Cycle %s failed", self.cycle.id)
            self._halt = self._halt or HaltError(OUR_ERROR).halt
        self._scope = None
        self._enter(Phase.STORING)
        return self._failed_already() or self._evidence()

    def _failed_already(self) -> Evidence | None:
        """A halt that comes after the last step does not take a fail away."""
        if not (self._halt and self._has_every_step):
            return None
        evidence = self._evidence().model_copy(update={"halt": None})
        outcome = assess(self.setup, self.cycle, evidence).verdict.outcome
        return evidence if outcome is Outcome.FAIL else None

    def _evidence(self) -> Evidence:
        takes = tuple(result.frozen() for result in self._results)
        back = tuple(self._taken_back)
        return Evidence(takes=takes, halt=self._halt, is_a_part=self._is_a_part, taken_back=back)

    async def _put_out_signals(self) -> None:
        """Wait until the last part's pass signal is off, before this part is touched."""
        lamps = self._rig.signals.lamps
        problem = await lamps.caught_up() if lamps else None
        if problem:
            raise HaltError(problem)

    async def _ask_if_like_master(self) -> None:
        """Only the operator can tell a master that was left in from a part of the same size."""
        if not self.part.ask_if_like_master:
            return
        if Flag.LIKE_MANDREL in assess(self.setup, self.cycle, self._evidence()).verdict.flags:
            text = say(
                "ask",
                "This reads just like the {master}. Take it out and look: is it a part?",
                master=Term(self.setup.plan.master),
            )
            self._is_a_part = bool(await self._ask(AskYesNo("is_a_part", text)))

    async def _run_steps(self) -> None:
        while not self._halt:
            self.step_number = number = len(self._results) + 1
            step = self.steps[number - 1]
            result = self._new_result(step)
            self._results.append(result)
            try:
                await self._run_step(step, result)
            except GoneBackError:
                self._taken_back.append((number - 1, self._results[-2].answer or Decimal(0)))
                del self._results[-2:]
                continue
            if self._rig.epochs(self.setup.plan.part) != self.epochs:
                cause = say("indicator_reconnected", "The indicator was reconnected. Set the zero.")
                raise HaltError(cause)
            self._has_every_step = last = number == len(self.steps)
            if last and await self._is_taken_back(step, result):
                self._has_every_step = False
                self._taken_back.append((number, result.answer or Decimal(0)))
                del self._results[-1]
            elif last or problems(self._inspected(step, result).conditions) or self._is_enough():
                return

    async def _is_taken_back(self, step: Step, result: LiveStepResult) -> bool:
        """The last answer has no next question to step back from, so it is shown for a moment."""
        patience_s = self._rules.take_back_s
        if not (self.part.at_the_page and patience_s and isinstance(step, AskValue | AskYesNo)):
            return False
        answer: object = term("Yes") if result.answer else term("No")
        if isinstance(step, AskValue):
            answer = (result.answer or Decimal(0)) / step.scale
        text = say(
            "last_answer", "You entered “{answer}”. Step back if it is wrong.", answer=answer
        )
        return await self.questions.is_taken_back(text, patience_s)

    def _is_enough(self) -> bool:
        """Whether a zero that may be brief has had a first stroke that agrees."""
        if not self.cycle.brief:
            return False
        return assess(self.setup, self.cycle, self._evidence()).verdict.outcome is Outcome.PASS

    def _new_result(self, step: Step) -> LiveStepResult:
        gauges = self._rig.gauges
        series = [LiveSeries(self._watch, r, gauges.get(r.indicator)) for r in reads_of(step)]
        return LiveStepResult(series)

    def _inspected(self, step: Step, result: LiveStepResult) -> Inspection:
        return inspected_step(self.setup, self.cycle, step, result.frozen())

    async def _run_step(self, step: Step, result: LiveStepResult) -> None:
        match step:
            case UnderLoad():
                await self._under_load(step, result)
                await self._confirm_if_need_be(step, result)
            case ByHand() if result.series[0].gauge and result.series[0].gauge.button:
                await self._by_button(step, result.series[0])
            case ByHand():
                await self._by_hand(step, result.series[0])
            case _:
                # Only an answer can be taken back, or one could measure until it passes.
                can_go_back = self._follows(Prompt, AskValue, AskYesNo)
                result.answer = await self._ask(step, can_go_back)

    def _follows(self, *kinds: type[Step]) -> bool:
        return self.step_number > 1 and isinstance(self.steps[self.step_number - 2], kinds)

    async def _under_load(self, step: UnderLoad, result: LiveStepResult) -> None:
        assert self._rig.supervisor, "the interlocks admit no load without a frame"
        stroke = result.stroke = LiveStroke(self._watch)
        loading = Loading(self._rig.supervisor, step.load, stroke, self._rules)
        wired = [series for series in result.series if series.gauge]
        typed = [series for series in result.series if series.gauge is None]
        await loading.make_ready()
        self._enter(Phase.APPROACHING)
        async with loading.applied(wired, self.interrupt):
            self._enter(Phase.READING)
            if step.asks:
                await loading.until_at_rest()
                asked = self._watch.ms()
                answer = result.answer = await self._ask(step.asks, patience_s=_UNDER_LOAD_S)
                result.typing = Observation(asked, self._watch.ms(), answer, f"{answer:f}")
                self._enter(Phase.READING)
            for series in typed:
                await loading.until_at_rest()
                likely = likely_reading(self.cycle, self._rules, step, stroke.trace)
                await self._ask_for_reading(series, likely, under_load=True)
                await loading.was_held([series])
            if wired:
                await loading.until_settled(wired, self.cycle.refresh_ms)
        self._enter(Phase.RELEASING)
        await loading.follow_release(wired, self.cycle.refresh_ms)

    async def _confirm_if_need_be(self, step: UnderLoad, result: LiveStepResult) -> None:
        if self.cycle.kind is Kind.PART and self._inspected(step, result).wants_confirming:
            self.confirming, result.again = True, self._new_result(step)
            await self._under_load(replace(step, asks=None), result.again)
            self.confirming = False

    async def _by_hand(self, step: ByHand, series: LiveSeries) -> None:
        # Start, or a prompt, has already said that the gauge is in place.
        if step.where and series.gauge and self.step_number > 1 and not self._follows(Prompt):
            await self._ask(Prompt(step.where))
        self._enter(Phase.READING)
        if series.gauge is None:
            await self._ask_for_reading(series, None, under_load=False)
            return
        await reading.until_settled([series], self._rules)
        if self._holds_a_part(series):
            self._enter(Phase.TAKING_OFF)
            await reading.follow_take_off(series, self._rules)

    async def _by_button(self, step: ByHand, series: LiveSeries) -> None:
        self._enter(Phase.READING)
        value = await press_on_part(series, self.questions, self._rules)
        if value is not None and self._holds_a_part(series):
            self._enter(Phase.TAKING_OFF)
            await press_off_part(series, step, value, self.questions, self._rules)

    def _holds_a_part(self, series: LiveSeries) -> bool:
        value, zero = settling.value_of(series.frozen(), self._rules), self.cycle.zero
        if value is None or zero is None or self.cycle.kind is Kind.ZERO:
            return value is not None
        return abs(value - zero.readings[series.read.indicator]) <= series.read.range_mm

    async def _ask(
        self, step: Prompt | AskValue | AskYesNo, can_go_back: bool = False, patience_s: int = 0
    ) -> Decimal:
        self._enter(Phase.ASKING)
        ask = partial(self.questions.ask, can_go_back=can_go_back)
        patience = patience_s or self._rules.answer_timeout_s
        if isinstance(step, AskValue):
            likely = likely_answers(self.setup, step)
            likely = (likely[0] / step.scale, likely[1] / step.scale) if likely else None
            typed = await ask(
                step.text, Expected.NUMBER, patience, step.unit, step.possible, likely
            )
            return typed * step.scale
        expected = Expected.DONE if isinstance(step, Prompt) else Expected.YES_NO
        return await ask(step.text, expected, patience)

    async def _ask_for_reading(
        self, series: LiveSeries, likely_mm: tuple[Decimal, Decimal] | None, *, under_load: bool
    ) -> None:
        name, asked = series.read.indicator, self._watch.ms()
        dial = self._rig.dial(name)
        patience = float(dial.hold_s) if under_load else self._rules.answer_timeout_s
        ends = [end / mm_per_unit(dial) for end in likely_mm] if likely_mm else []
        likely = (min(ends), max(ends)) if ends else None
        text = series.question
        shown = await self.questions.ask(text, Expected.NUMBER, patience, dial.unit, likely=likely)
        series.note_typed(dial, shown, asked)

    def _enter(self, phase: Phase) -> None:
        self.phase = phase
        self._changed.fire()
