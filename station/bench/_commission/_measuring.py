"""The part of the acceptance test that shows whether the rig measures truly."""

import asyncio
from collections.abc import AsyncIterator
from decimal import Decimal

from drivers import FrameState
from station.bench._commission import _findings as findings
from station.bench._commission._findings import judged
from station.bench._commission._guide import GaveUpError
from station.bench._commission._trial import Run, Trial
from station.bench._jobs._commissioned import SLOWEST_REFRESH_MS
from station.judgement import conditions, settling
from station.model import Message, Result, RigCheck, say, term, trimmed

FORCE, RAM = term("Force against a reference"), term("Indicator against ram")
TITLES = (
    findings.LOAD,
    findings.SPEED,
    findings.REPEATABILITY,
    findings.REFRESH,
    findings.DIRECTION,
    findings.SCALE,
)
PUT_SCRAP = say("scrap", "Put a scrap part in the block. It may be crushed.")
_STROKES = 5
# A transmitter that counts whole kilograms may be off by two of them, of the 20 that are asked for.
_ROUGHLY = Decimal("0.1")
_THINNEST_MM, _THICKEST_MM = Decimal("0.1"), Decimal(2)
_TELLING_MM, _RAM_OFF_MM = Decimal("0.015"), Decimal("0.003")


async def measuring(trial: Trial) -> AsyncIterator[RigCheck]:
    # A controller's force is its maker's word. A load cell's is only what the settings make of it.
    force_is_vouched_for = trial.supervisor.has_a_controller
    weighed = None if force_is_vouched_for else await _with_a_weight(trial)
    if weighed and weighed.result is Result.FAILED:
        yield weighed
        raise GaveUpError  # A load that is set by a wrong force could break the rig.
    trial.guide.tell(PUT_SCRAP)
    runs: list[Run] = []
    async for trouble in _sound_strokes(trial, runs):
        yield judged(findings.LOAD, None, trouble)
    if len(runs) < _STROKES:
        return
    for check in (findings.load, findings.speed, findings.repeatability, findings.refresh):
        yield check(trial, runs)
    yield await _force(trial, runs[-1], weighed, is_vouched_for=force_is_vouched_for)
    shimmed, scale = await _with_a_shim(trial, runs[-1])
    yield findings.direction(trial, runs[-1], shimmed)
    yield scale
    if trial.supervisor.has_a_controller and trial.rules.ram_witness:
        yield await _ram(trial, runs[-1])


async def _with_a_weight(trial: Trial) -> RigCheck | None:
    """Check the load cell with a known weight, before anyone sets a load by what it shows."""
    question = say(
        "reference",
        "To check scale_n before the first stroke, rest a known weight on the load cell. "
        "How heavy is it, in N? 1 kg is 9.81 N.",
    )
    await trial.supervisor.look()
    unloaded = trial.supervisor.status
    true_n = await trial.guide.number(question)
    await trial.supervisor.look()
    status = trial.supervisor.status
    if not (true_n and true_n > 0 and status):
        warning = say(
            "reference",
            "scale_n is unchecked. If the force rises far less than it should, take the load off.",
        )
        trial.guide.tell(warning)
        return None
    trial.guide.tell(say("reference", "Take the weight off."))
    await trial.until(lambda: not trial.supervisor.is_moving)
    # The cell's own zero may be off by a good part of so small a weight.
    offset_n = unloaded.force_n if unloaded and unloaded.state is FrameState.OPEN else 0
    shown_n = abs(status.force_n - offset_n)
    if shown_n < true_n * _ROUGHLY:  # Nothing has changed, so the weight was on from the start.
        shown_n = abs(status.force_n)
    if abs(shown_n / true_n - 1) <= _ROUGHLY:
        return judged(FORCE, _compared(shown_n, true_n), None)
    return _against_a_reference(trial, shown_n, true_n)


async def _sound_strokes(trial: Trial, runs: list[Run]) -> AsyncIterator[Message]:
    """Fills `runs`. A stroke that goes wrong may be made again, as after setting a regulator."""
    troubled = False
    while len(runs) < _STROKES:
        # So that the strokes meet a slow gateway at different points of its period.
        await asyncio.sleep(len(runs) * SLOWEST_REFRESH_MS / _STROKES / 1000)
        question = say(
            "stroke.numbered",
            "Stroke {number} of {count}: apply {force} N? Keep clear.",
            number=len(runs) + 1,
            count=_STROKES,
            force=trial.load.force_n,
        )
        run = await trial.stroke(question)
        if run is None:
            if not troubled and trial.problem:
                yield trial.problem
            return
        trouble = _trouble(trial, run)
        if trouble:
            troubled = True
            yield trouble
        else:
            runs.append(run)


def _trouble(trial: Trial, run: Run) -> Message | None:
    if run.value is not None:
        return None
    if not trial.supervisor.has_a_controller and run.halt and run.halt.code == "frame_overload":
        return say(
            "frame_overload.check_scale",
            "The frame was overloaded. If the load cannot have been that high, check scale_n "
            "under [load_cell].",
        )
    return run.halt or conditions.steadiness(run.series, trial.rules).problem


async def _force(
    trial: Trial, run: Run, weighed: RigCheck | None, *, is_vouched_for: bool
) -> RigCheck:
    question = say(
        "reference",
        "If an independent force gauge was in line, what did it show under that load, in N?",
    )
    true_n = await trial.guide.number(question)
    if true_n and true_n > 0:
        return _against_a_reference(trial, findings.held_n(run), true_n)
    if not (weighed or is_vouched_for):
        needed = say("reference", "Check the load cell with a known weight or a force gauge.")
        return RigCheck(title=FORCE, result=Result.NOT_DONE, advice=needed)
    unchecked = say("reference", "Have the force calibrated, and register its sensor under Set-up.")
    # A small weight shows a wrong unit or decimal point, but cannot prove the load's band.
    seen = weighed.seen if weighed else ()
    return RigCheck(title=FORCE, result=Result.NOT_POSSIBLE, seen=seen, advice=unchecked)


def _compared(shown_n: Decimal, true_n: Decimal) -> Message:
    return say(
        "reference",
        "The rig showed {shown} N and the reference {true} N.",
        shown=shown_n,
        true=true_n,
    )


def _against_a_reference(trial: Trial, shown_n: Decimal, true_n: Decimal) -> RigCheck:
    seen = _compared(shown_n, true_n)
    if abs(shown_n / true_n - 1) * 100 <= trial.load.tolerance_percent:
        return judged(FORCE, seen, None)
    if not shown_n:
        return judged(FORCE, seen, say("reference", "Check the load cell's wiring and scale_n."))
    factor = trimmed(true_n / shown_n, 4)
    if trial.supervisor.has_a_controller:
        fix = say("reference", "Have the controller's force multiplied by {factor}.", factor=factor)
    else:
        fix = say("reference", "Multiply scale_n under [load_cell] by {factor}.", factor=factor)
    return judged(FORCE, seen, fix)


async def _with_a_shim(trial: Trial, plain: Run) -> tuple[Run | None, RigCheck]:
    question = say(
        "shim.put",
        "Lay a feeler gauge of {least} to {most} mm under the indicator's plunger. "
        "How thick is it, in mm?",
        least=_THINNEST_MM,
        most=_THICKEST_MM,
    )
    while (shim_mm := await trial.guide.number(question)) is not None:
        if not _THINNEST_MM <= shim_mm <= _THICKEST_MM:
            continue
        run = await trial.stroke(_again(trial))
        trial.guide.tell(say("shim.take_out", "Take the feeler gauge out."))
        if run and run.value is not None and plain.value is not None:
            return run, findings.scale(abs(run.value - plain.value), shim_mm)
        if run:
            return None, judged(findings.SCALE, None, _trouble(trial, run))
        break
    return None, findings.not_done(findings.SCALE)


async def _ram(trial: Trial, first: Run) -> RigCheck:
    trial.guide.tell(say("other", "Put in the mandrel, or a scrap part of another size."))
    run = await trial.stroke(_again(trial))
    if run is None or run.value is None or first.value is None:
        return RigCheck(title=RAM, result=Result.NOT_POSSIBLE, advice=run.halt if run else None)
    by_indicator, by_ram = run.value - first.value, _position(first) - _position(run)
    seen = say(
        "ram.seen",
        "The indicator moved by {indicator} mm and the ram by {ram} mm.",
        indicator=by_indicator,
        ram=by_ram,
    )
    if max(abs(by_indicator), abs(by_ram)) < _TELLING_MM:
        alike = say("ram.too_alike", "The two pieces are too alike to tell.")
        return RigCheck(title=RAM, result=Result.NOT_POSSIBLE, seen=(seen,), advice=alike)
    if abs(by_indicator - by_ram) <= _RAM_OFF_MM + abs(by_indicator) / 20:
        return judged(RAM, seen, None)
    fix = say(
        "ram.wrong",
        "The ram cannot check the indicator. Correct position_mm in the frame's profile, or set "
        "ram_witness = false under [rules].",
    )
    return judged(RAM, seen, fix)


def _position(run: Run) -> Decimal:
    return settling.middle([each.position_mm for each in run.stroke.trace if each.holding])


def _again(trial: Trial) -> Message:
    return say("stroke.again", "Apply {force} N again? Keep clear.", force=trial.load.force_n)
