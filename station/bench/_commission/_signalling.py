"""The part of the acceptance test that shows whether each signal is on its own wire."""

from collections.abc import AsyncIterator

from drivers import IoSettings
from station.bench._commission._findings import judged, not_done
from station.bench._commission._trial import Trial
from station.bench._signals._lamps import Lamps
from station.model import RigCheck, Term, say, term

_OUTPUTS = {
    "pass_output": term("The pass signal"),
    "fail_output": term("The fail signal"),
    "ready_output": term("The ready signal"),
}
_INPUTS = {
    "start_input": (term("The start input"), term("press the start button; nothing will move")),
    "bin_input": (term("The reject bin"), term("drop a scrap part in the reject bin")),
}


def titles(io: IoSettings | None) -> list[str]:
    named = _OUTPUTS | {key: title for key, (title, _) in _INPUTS.items()}
    return [title for key, title in named.items() if io and key in io.outputs | io.inputs]


async def signalling(trial: Trial) -> AsyncIterator[RigCheck]:
    io, lamps = trial.rig.wiring.io, trial.rig.signals.lamps
    if not (io and lamps):
        return
    for key in _OUTPUTS:
        if key in io.outputs:
            yield await _output(trial, lamps, key)
    for key in _INPUTS:
        if key in io.inputs:
            yield await _input(trial, lamps, key)


async def _output(trial: Trial, lamps: Lamps, key: str) -> RigCheck:
    title, lit = _OUTPUTS[key], trial.rig.signals.under_test
    question = say(
        "signal.ask", "{signal}: switch it on? Whatever it drives may move.", signal=Term(title)
    )
    if not await trial.guide.agree(question):
        return not_done(title)
    lit.add(key)
    try:
        problem = await lamps.caught_up()
        only_one = say("signal.ask_only_one", "Is it on, and no other?")
        right = not problem and await trial.guide.agree(only_one)
    finally:
        lit.discard(key)
    problem = problem or await lamps.caught_up()
    wrong = say(
        "signal.wrong_output",
        "Check {key} under [io], which counts from zero, and its wire.",
        key=key,
    )
    return judged(title, None, problem or (None if right else wrong))


async def _input(trial: Trial, lamps: Lamps, key: str) -> RigCheck:
    title, action = _INPUTS[key]
    before = lamps.pulses[key]
    trial.tell_to(action)
    unheard = say(
        "signal.no_pulse",
        "No pulse came. Check {key} under [io] and its wire; a pulse must last 0.1 s.",
        key=key,
    )
    heard = await trial.until(lambda: lamps.pulses[key] > before)
    return judged(title, None, None if heard else unheard)
