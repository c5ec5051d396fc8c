"""What a few strokes on one part say of the load, the speed and the indicator. No I/O."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from statistics import median_low

from station.bench._commission._trial import Run, Trial
from station.judgement import LONGEST_REFRESH_MS, Condition, closing_speed, conditions, settling
from station.model import INCH_MM, FrameKind, Message, Result, RigCheck, Term, say, term, trimmed

DIRECTION, SCALE = term("Direction of the indicator"), term("Indicator's scale")
LOAD, SPEED = term("Load"), term("Approach speed")
REPEATABILITY, REFRESH = term("Repeatability"), term("Refresh time")
# A feeler gauge is good to about this; the test is for a wrong unit, factor or lever.
_FEELER_MM, _FEELER_SHARE = Decimal("0.010"), Decimal("0.03")


def judged(title: str, seen: Message | None, advice: Message | None, *more: Message) -> RigCheck:
    result = Result.FAILED if advice else Result.PASSED
    return RigCheck(title=title, result=result, seen=(seen, *more) if seen else (), advice=advice)


def not_done(title: str) -> RigCheck:
    return RigCheck(title=title, result=Result.NOT_DONE)


def direction(trial: Trial, run: Run, with_a_shim: Run | None) -> RigCheck:
    """Check which way the indicator counts: by its travel, or for a dial by the shim."""
    assert run.value is not None
    name = trial.read.indicator
    turn = say(
        "direction.wrong",
        "It counts the wrong way. Reverse direction under [indicators.{name}].",
        name=name,
    )
    rises = say("direction.right", "The reading rises as the gap opens.")
    if not run.series.typed:
        travel = conditions.travel(run.series, run.value, trial.rules)
        if travel.problem:
            is_reversed = travel.problem.code == "indicator_reversed"
            return judged(DIRECTION, None, turn if is_reversed else travel.problem)
        if travel.seen:
            return judged(DIRECTION, rises, None)
    if with_a_shim is None or with_a_shim.value is None:
        return not_done(DIRECTION)
    if with_a_shim.value > run.value:
        return judged(DIRECTION, rises, None)
    return judged(DIRECTION, None, turn)


def scale(moved_mm: Decimal, shim_mm: Decimal) -> RigCheck:
    seen = say(
        "scale.seen",
        "A shim of {shim} mm moved the reading by {moved} mm.",
        shim=shim_mm,
        moved=trimmed(moved_mm, 4),
    )
    if abs(moved_mm - shim_mm) <= max(_FEELER_MM, _FEELER_SHARE * shim_mm):
        return judged(SCALE, seen, None)
    share = moved_mm / shim_mm
    if abs(share * INCH_MM - 1) < Decimal("0.3") or abs(share / INCH_MM - 1) < Decimal("0.3"):
        unit = say(
            "unit", "Inches and millimetres are mixed up. Set unit to what the indicator shows."
        )
        return judged(SCALE, seen, unit)
    factor = say(
        "scale.wrong",
        "It counts {share} mm for each mm. Correct its factor, or scale in the settings, "
        "and set its plunger square.",
        share=trimmed(share, 3),
    )
    return judged(SCALE, seen, factor)


def load(trial: Trial, runs: Sequence[Run]) -> RigCheck:
    def held(run: Run) -> Condition:
        window = settling.window(run.series.held, trial.rules)
        return conditions.held_load(settling.samples_around(run.stroke.trace, window), trial.load)

    peaks = [conditions.peak_load(run.stroke, trial.load, trial.rules) for run in runs]
    return _worst(LOAD, [_first_broken([held(run) for run in runs]), _first_broken(peaks)])


def held_n(run: Run) -> Decimal:
    return median_low(sample.force_n for sample in run.stroke.trace if sample.holding)


def speed(trial: Trial, runs: Sequence[Run]) -> RigCheck:
    if trial.supervisor.kind is FrameKind.CONTROLLER:
        by_ram = [conditions.speed(run.stroke, trial.load, trial.rules) for run in runs]
        return _worst(SPEED, [_first_broken(by_ram)])
    top = max(closing_speed(run.series, trial.load, trial.rules) or Decimal(0) for run in runs)
    if top:
        return _worst(SPEED, [conditions.top_speed(top, trial.load)])
    unseen = say(
        "speed",
        "The indicator does not show it, and records will say so. Time the stroke by other means; "
        "it may be {highest} mm/s at most.",
        highest=trial.load.fastest_mm_s,
    )
    return RigCheck(title=SPEED, result=Result.NOT_POSSIBLE, advice=unseen)


def repeatability(trial: Trial, runs: Sequence[Run]) -> RigCheck:
    values = [run.value for run in runs if run.value is not None]
    limit = trial.rules.zero_agreement_mm
    spread = settling.spread(values)
    seen = say(
        "repeatability.seen",
        "{count} strokes differ by {spread} mm; the limit is {limit} mm.",
        count=len(values),
        spread=spread,
        limit=limit,
    )
    loose = say(
        "repeatability.advice",
        "Clean the block, and tighten the indicator's clamp and the guides of the upper half.",
    )
    coarse = conditions.resolution(runs[0].series, trial.read).problem
    return judged(REPEATABILITY, seen, coarse or (loose if spread > limit else None))


def refresh(trial: Trial, runs: Sequence[Run]) -> RigCheck:
    """Check the median time for which a value stayed the same while it should have changed."""
    of_the_gauge = [ms for run in runs for ms in _gauge_stood(trial, run)]
    of_the_force = [ms for run in runs for ms in _force_stood(trial, run)]
    gauge_ms, force_ms = (median_low(each or [0]) for each in (of_the_gauge, of_the_force))
    if not (of_the_gauge or _too_slow(trial, force_ms)) or runs[0].series.typed:
        unseen = say(
            "refresh.not_seen",
            "No value was seen on its way. If it can be old, raise hold_ms under [frame].",
        )
        has_hold_ms = trial.supervisor.kind is not FrameKind.CONTROLLER
        advice = unseen if has_hold_ms and not runs[0].series.typed else None
        return RigCheck(title=REFRESH, result=Result.NOT_POSSIBLE, advice=advice)
    seen = say(
        "refresh.seen",
        "While they changed, a reading stood for {gauge} ms and a force for {force} ms.",
        gauge=gauge_ms,
        force=force_ms,
    )
    return judged(REFRESH, seen, _too_slow(trial, max(gauge_ms, force_ms)))


def _too_slow(trial: Trial, stood_ms: int) -> Message | None:
    if trial.supervisor.kind is FrameKind.CONTROLLER:
        slow = say(
            "refresh.too_slow",
            "That is too slow to settle on. Make the indicator or its gateway refresh faster.",
        )
        return slow if stood_ms > LONGEST_REFRESH_MS else None
    if stood_ms <= trial.supervisor.hold_ms:
        return None
    return say(
        "refresh.set_hold",
        "Set hold_ms = {time} under [frame], or make the slower device refresh faster.",
        time=math.ceil(1.5 * stood_ms / 100) * 100,
    )


def _gauge_stood(trial: Trial, run: Run) -> Iterator[int]:
    readings = (*run.series.before, *run.series.held)
    lengths = settling.lengths(readings)
    for mm, same in groupby(readings, lambda seen: seen.mm):
        ends = lengths[:1] + lengths[-1:]
        if mm is not None and all(settling.has_moved(mm, end, trial.rules) for end in ends):
            repeats = list(same)
            yield repeats[-1].answered_ms - repeats[0].asked_ms


def _force_stood(trial: Trial, run: Run) -> Iterator[int]:
    for force_n, same in groupby(run.stroke.trace, lambda sample: sample.force_n):
        if Decimal("0.1") < force_n / trial.load.force_n < Decimal("0.9"):
            times = [sample.ms for sample in same]
            yield times[-1] - times[0]


def _first_broken(checked: Sequence[Condition]) -> Condition:
    return next((condition for condition in checked if condition.problem), checked[-1])


def _worst(title: str, checked: Sequence[Condition]) -> RigCheck:
    first, *more = (
        say(
            "seen",
            "{what}: {seen} {unit}; allowed: {allowed}.",
            what=Term(one.label),
            seen=one.seen,
            unit=Term(one.unit),
            allowed=one.allowed,
        )
        for one in checked
    )
    return judged(title, first, _first_broken(checked).problem, *more)
