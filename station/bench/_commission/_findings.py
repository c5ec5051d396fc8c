"""What a few strokes on one part say of the load, the speed and the indicator. No I/O."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from statistics import median_low

from station.bench._commission._trial import Run, Trial
from station.bench._jobs._commissioned import SLOWEST_REFRESH_MS
from station.judgement import Condition, closing_speed, conditions, settling
from station.model import INCH_MM, Message, Result, RigCheck, Term, say, term, trimmed

DIRECTION, SCALE = term("Direction of the indicator"), term("Indicator's scale")
LOAD, SPEED = term("Load"), term("Approach speed")
REPEATABILITY, REFRESH = term("Repeatability"), term("Refresh time")
# A force or a late reading shows only a part of its device's period, so half is added.
_REFRESH_MARGIN, _REFRESH_STEP_MS = 1.5, 50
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
    return _of_conditions(LOAD, _first_broken([held(run) for run in runs]), _first_broken(peaks))


def held_n(run: Run) -> Decimal:
    return median_low(sample.force_n for sample in run.stroke.trace if sample.holding)


def speed(trial: Trial, runs: Sequence[Run]) -> RigCheck:
    if trial.supervisor.has_a_controller:
        by_ram = [conditions.speed(run.stroke, trial.load, trial.rules) for run in runs]
        return _of_conditions(SPEED, _first_broken(by_ram))
    top = max(closing_speed(run.series, trial.load, trial.rules) or Decimal(0) for run in runs)
    if top:
        return _of_conditions(SPEED, conditions.top_speed(top, trial.load))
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
    """Find how old a reading or a force can be, from values that stood while they should change.

    The median is taken of those, since a hand may well pause on its way.
    """
    stood = [ms for run in runs for ms in _gauge_stood(trial, run)]
    late_ms = max(0, *(_gauge_was_late(trial, run) for run in runs))
    gauge_ms = max(median_low(stood or [0]), late_ms)
    force_ms = median_low([ms for run in runs for ms in _force_stood(trial, run)] or [0])
    seen = say(
        "refresh.seen",
        "While they changed, a reading stood for {gauge} ms and a force for {force} ms.",
        gauge=gauge_ms,
        force=force_ms,
    )
    oldest_ms = max(gauge_ms, _REFRESH_MARGIN * force_ms, 0 if stood else _REFRESH_MARGIN * late_ms)
    if oldest_ms > SLOWEST_REFRESH_MS:
        slow = say(
            "refresh.too_slow",
            "That is too slow to settle on. Make the indicator or its gateway refresh faster.",
        )
        return judged(REFRESH, seen, slow)
    taken_ms = max(1, math.ceil(oldest_ms / _REFRESH_STEP_MS)) * _REFRESH_STEP_MS
    if not (stood or runs[0].series.typed):
        taken_ms = SLOWEST_REFRESH_MS
        seen = say(
            "refresh.never_on_its_way",
            "No reading was seen on its way. For a shorter hold, have the frame open wider.",
        )
    taken = say(
        "refresh.taken", "The bench takes a value to be up to {time} ms old.", time=taken_ms
    )
    return judged(REFRESH, seen, None, taken).model_copy(update={"refresh_ms": taken_ms})


def _gauge_was_late(trial: Trial, run: Run) -> int:
    """For how long after the load came on it still showed the approach."""
    loaded = (each.ms for each in run.stroke.trace if each.force_n >= trial.load.force_n / 2)
    loaded_ms, value = next(loaded, None), run.value
    if loaded_ms is None or value is None:
        return 0
    far = (seen for seen in run.series.before if settling.has_moved(seen.mm, value, trial.rules))
    return max((seen.asked_ms - loaded_ms for seen in far), default=0)


def _gauge_stood(trial: Trial, run: Run) -> Iterator[int]:
    """For each value on the way, the time from the reading before it to the one after it.

    Two refreshes lie in that time, so it is never less than their period.
    """
    changes, shown = [], None
    for last, seen in pairwise((*run.series.before, *run.series.held)):
        shown = last.mm if shown is None else shown
        if seen.mm is not None and settling.has_moved(shown, seen.mm, trial.rules):
            changes.append((last.asked_ms, seen.answered_ms))
            shown = seen.mm
    for (before_ms, _), (_, after_ms) in pairwise(changes):
        yield after_ms - before_ms


def _force_stood(trial: Trial, run: Run) -> Iterator[int]:
    for force_n, same in groupby(run.stroke.trace, lambda sample: sample.force_n):
        if Decimal("0.1") < force_n / trial.load.force_n < Decimal("0.9"):
            times = [sample.ms for sample in same]
            yield times[-1] - times[0]


def _first_broken(checked: Sequence[Condition]) -> Condition:
    return next((condition for condition in checked if condition.problem), checked[-1])


def _of_conditions(title: str, *checked: Condition) -> RigCheck:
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
