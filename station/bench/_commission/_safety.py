"""The part of the acceptance test that shows whether the load comes off when it must."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress

from drivers import DeviceError, FrameFault, ValveFrame
from station.bench._commission._findings import judged, not_done
from station.bench._commission._trial import Run, Trial
from station.model import FrameKind, Message, RigCheck, Term, say, term

HOLD, CABLE = term("A long hold"), term("A pulled cable")
GUARD, EMERGENCY_STOP = term("The guard"), term("The emergency stop")
# For a watchdog to run out, were it not fed, and for the load to fall after that.
_WATCHDOGS, _FALL_S = 2.5, 1
_AT_REST_S = 3
_LET_GO = say("let_go.by_itself", "The frame let go by itself.")
_NOTHING_HAPPENED = say("nothing", "Nothing happened in time.")


def titles(kind: FrameKind) -> tuple[str, ...]:
    return (CABLE,) if kind is FrameKind.MANUAL else (HOLD, CABLE, GUARD, EMERGENCY_STOP)


async def safety(trial: Trial) -> AsyncIterator[RigCheck]:
    if trial.supervisor.kind is FrameKind.MANUAL:
        yield await _cable_of_the_cell(trial)
        return
    assert trial.rig.wiring.frame
    watchdog_s = trial.rig.wiring.frame.watchdog_ms / 1000
    if trial.valve:
        watchdog_s = trial.valve.module.watchdog_s or watchdog_s  # It may count in whole seconds.
    yield await _hold(trial, _WATCHDOGS * watchdog_s)
    yield await _cable(trial, _WATCHDOGS * watchdog_s + _FALL_S)
    yield await _interlock(trial, GUARD, term("open the guard"), "guard_opened")
    yield await _interlock(
        trial, EMERGENCY_STOP, term("press the emergency stop"), "emergency_stop"
    )
    if trial.problem:  # Reset the frame, so that the operator does not find it in a fault.
        await trial.is_ready()


async def load_left_on(trial: Trial) -> list[RigCheck]:
    """Gives a failed check unless the frame is seen at rest. Called however the test ends."""
    supervisor = trial.supervisor
    await supervisor.look()
    with trial.steered():
        if await trial.until(lambda: supervisor.status and not supervisor.is_moving, _AT_REST_S):
            return []
    unseen = say("still_on", "The frame may still be under load. Keep clear, and make it safe.")
    return [judged(term("Unloaded at the end"), trial.problem, unseen)]


async def _hold(trial: Trial, seconds: float) -> RigCheck:
    question = say(
        "hold.ask",
        "Apply the load and hold it for {time} s? Keep clear.",
        time=round(seconds + 0.5),
    )
    run = await trial.stroke(question, lambda: asyncio.sleep(seconds))
    if run is None:
        return not_done(HOLD)
    starved = say(
        "hold.starved",
        "The watchdog is not being fed. Check heartbeat in a controller's profile, "
        "or feed in an output module's.",
    )
    if run.halt:
        let_go = run.halt.code in ("frame_watchdog", "frame_let_go")
        return judged(HOLD, run.halt, starved if let_go else run.halt)
    return judged(HOLD, say("hold.held", "The load stayed on while the station wanted it."), None)


async def _cable(trial: Trial, seconds: float) -> RigCheck:
    valve = trial.valve
    action = term("pull the controller's data cable")
    if valve:
        action = term("pull the output module's data cable")
    run = await _under_load(trial, action)
    if run is None:
        return not_done(CABLE)
    if not (run.halt and await trial.supervisor.release()):
        reached = say(
            "cable.still_reached",
            "The station could still reach it. Run the test again, and pull that very cable.",
        )
        return judged(CABLE, run.halt or _NOTHING_HAPPENED, reached)
    await asyncio.sleep(seconds)
    fell = await _has_fallen(trial, valve) if valve else None
    if valve and fell is None:  # The load cell is on the same cable.
        fell = await trial.guide.agree(say("cable.ask_let_go", "Has the frame let go by itself?"))
    await _plugged_back_in(trial)
    if valve is None:
        status = trial.supervisor.status
        fell = status is not None and status.fault is FrameFault.WATCHDOG
    unsafe = say(
        "cable.no_watchdog",
        "Do not use the rig: its watchdog does not take the load off. Have that repaired.",
    )
    return judged(CABLE, _LET_GO, None) if fell else judged(CABLE, None, unsafe)


async def _plugged_back_in(trial: Trial) -> None:
    trial.guide.tell(say("cable.plug_in", "Keep clear, and plug the cable back in."))
    await trial.until(lambda: trial.supervisor.status)


async def _has_fallen(trial: Trial, valve: ValveFrame) -> bool | None:
    with suppress(DeviceError):
        return (await valve.cell.read()).force_n < trial.load.force_n / 10
    return None


async def _interlock(trial: Trial, title: str, action: str, code: str) -> RigCheck:
    """Test the guard or the emergency stop. A valve must drop by its wiring, without our help."""
    valve = trial.valve
    if valve:
        valve.checks_guard = False
    try:
        run = await _under_load(trial, action)
    finally:
        if valve:
            valve.checks_guard = True
    if run is None:
        return not_done(title)
    check = judged(title, _LET_GO, None)
    if not (run.halt and run.halt.code == ("frame_let_go" if valve else code)):
        unsafe = say(
            "interlock.load_stayed",
            "Do not use the rig until this takes the load off, and a controller reports why.",
        )
        check = judged(title, run.halt or _NOTHING_HAPPENED, unsafe)
    elif valve and title == GUARD:
        check = judged(title, _LET_GO, await _guard_unheard(trial, valve))
    trial.guide.tell(
        say("interlock.close_guard", "Now close the guard and release the emergency stop.")
    )
    return check


async def _guard_unheard(trial: Trial, valve: ValveFrame) -> Message | None:
    def is_open() -> bool:
        return bool(trial.supervisor.status and not trial.supervisor.status.guard_closed)

    if valve.module.settings.guard_input is None or await trial.until(is_open, _FALL_S):
        return None
    return say(
        "interlock.guard_input",
        "The input named by guard_input stayed on. Check its number and its wire.",
    )


async def _under_load(trial: Trial, action: str) -> Run | None:
    async def wait() -> None:
        trial.tell_to(action)
        await asyncio.sleep(trial.patience_s)

    question = say(
        "ready",
        "The load will be applied and held. When told to, {action}. Ready?",
        action=Term(action),
    )
    return await trial.stroke(question, wait)


async def _cable_of_the_cell(trial: Trial) -> RigCheck:
    question = say(
        "cable.ask",
        "With no load on, you will be told to pull the transmitter's data cable. Ready?",
    )
    if not (await trial.is_ready() and await trial.guide.agree(question)):
        return not_done(CABLE)
    trial.guide.tell(say("now.pull_cable", "Now pull the transmitter's data cable."))
    if not await trial.until(lambda: trial.supervisor.problem):
        stale = say(
            "cable.stale_force",
            "Something still gives a force. Make the gateway report a device that is away.",
        )
        return judged(CABLE, _NOTHING_HAPPENED, stale)
    await _plugged_back_in(trial)
    seen = say("cable.seen", "The station saw that the force was no longer known.")
    return judged(CABLE, seen, trial.supervisor.problem)
