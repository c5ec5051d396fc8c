"""Reading a hand gauge that sends a value only when its button is pressed."""

import asyncio
from decimal import Decimal

from station.bench._cycle._questions import Expected, Questions
from station.bench._cycle._recording import LiveSeries
from station.bench._devices._faults import HaltError
from station.judgement import settling
from station.model import ByHand, Message, Observation, Rules, Term, say

_PRESSES_TO_SEE_IT_MOVE = 3
_PRESSES_DIFFER = say(
    "not_settled.two_presses", "Two presses gave different readings. Measure again."
)


async def press_on_part(series: LiveSeries, questions: Questions, rules: Rules) -> Decimal | None:
    """Gives the reading that the operator sends once the gauge has come to rest."""
    text = say("press_button", "When the gauge's reading stands still, press its button.")
    return await _pressed(series, series.held, text, questions, rules)


async def press_off_part(
    series: LiveSeries, step: ByHand, value: Decimal, questions: Questions, rules: Rules
) -> None:
    """Ask for presses until the reading moves. If it never does, the judgement reports that."""
    text = say(
        "press_again",
        "{take_off} Then press the gauge's button again.",
        take_off=Term(step.take_off.text),
    )
    for _ in range(_PRESSES_TO_SEE_IT_MOVE):
        mm = await _pressed(series, series.after, text, questions, rules)
        if mm is None or settling.has_moved(mm, value, rules):
            return
        if abs(mm - value) > rules.settle_band_mm:
            raise HaltError(_PRESSES_DIFFER)


async def _pressed(
    series: LiveSeries, into: list[Observation], text: Message, questions: Questions, rules: Rules
) -> Decimal | None:
    """Gives the next reading that the button sends, and shows `text` while waiting for it."""
    assert series.gauge
    assert series.gauge.button
    listening = series.gauge.button.listening
    press = asyncio.create_task(series.observe(into))

    async def ask() -> None:
        await listening.wait()
        while not (press.done() or press.cancelling()):
            await questions.ask(text, Expected.DONE, rules.answer_timeout_s)

    tasks = press, asyncio.create_task(ask())
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in ended:
            task.result()  # Raises the task's error, if it had one.
        return press.result().mm
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
