"""The conditions of a valid measurement. Each is an interlock before Start, or judged after it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from station.judgement import _settling as settling
from station.methods import Setup
from station.model import (
    Climate,
    Load,
    Message,
    Read,
    Rules,
    Sample,
    Series,
    Stroke,
    Temperatures,
    Term,
    Tooling,
    say,
    term,
    trimmed,
)

_CALIBRATIONS = {
    "force-sensor": term("Force sensor's calibration"),
    "indicator": term("Indicator's calibration"),
    "thermometer": term("Thermometer's calibration"),
}


class Condition(NamedTuple):
    """What was seen against what is allowed; `problem` is None where it is met."""

    label: str
    seen: str
    allowed: str
    unit: str
    problem: Message | None
    measured: bool = True


def problems(conditions: Iterable[Condition]) -> list[Message]:
    """One message for each thing wrong, though several strokes may show it."""
    found = [condition.problem for condition in conditions if condition.problem]
    return list({(problem.code, problem.text): problem for problem in found}.values())


def preconditions(
    setup: Setup, temperatures: Temperatures | None, today: date
) -> Iterator[Condition]:
    yield from _tooling(setup, today)
    if setup.plan.climate:
        yield from _climate(setup.plan.climate, temperatures, setup.rules)


def tooling_problems(setup: Setup, today: date) -> list[Message]:
    return problems(_tooling(setup, today))


def calibration_problems(tool: Tooling, today: date) -> list[Message]:
    return problems([_calibration(tool.called, tool, today)])


def _tooling(setup: Setup, today: date) -> Iterator[Condition]:
    for problem in setup.plan.unfit:
        yield Condition(term("Tooling fits the part"), "", "", "", problem)
    if setup.tooling:
        yield _calibration(term("Tooling calibration"), setup.tooling, today)
    for device in setup.devices:
        yield _calibration(_CALIBRATIONS[device.kind], device, today)


def _calibration(label: str, tool: Tooling, today: date) -> Condition:
    problem = None
    if today > tool.calibration_due:
        problem = say(
            "calibration_overdue",
            "The calibration of {tooling} ran out on {due}. Have it calibrated.",
            tooling=tool.id,
            due=tool.calibration_due,
        )
    return Condition(label, str(today), f"≤ {tool.calibration_due}", "", problem)


def _climate(climate: Climate, taken: Temperatures | None, rules: Rules) -> Iterator[Condition]:
    if taken is None:
        missing = say("temperatures_missing", "Enter the temperatures of the tooling and parts.")
        yield Condition(term("Temperatures"), "", "", "°C", missing)
        return
    yield _temperature(term("Tooling temperature"), taken.block_c, climate)
    yield _temperature(term("Part temperature"), taken.part_c, climate)
    limit = climate.difference_c
    if limit is not None:
        difference = abs(taken.block_c - taken.part_c)
        apart = None
        if difference > limit:
            apart = say(
                "temperature_difference",
                "Tooling and parts are {difference} °C apart; {limit} °C is allowed. "
                "Leave the parts next to the tooling for a while.",
                difference=difference,
                limit=limit,
            )
        label = term("Temperature difference")
        yield Condition(label, f"{difference}", f"≤ {limit}", "°C", apart)
    hours = climate.soak_h
    if hours is not None:
        soaked = taken.soaked_h or 0
        short = None
        if soaked < hours:
            short = say(
                "soak_too_short",
                "Parts and gauges must rest at this temperature for {hours} {hours:hour|hours}. "
                "Enter how long they have.",
                hours=hours,
            )
        yield Condition(term("Time at temperature"), f"{soaked}", f"≥ {hours}", "h", short)
    oldest = rules.temperature_age_minutes
    stale = None
    if taken.age_s > oldest * 60:
        stale = say(
            "temperatures_stale",
            "The temperatures are over {minutes} {minutes:minute|minutes} old. Take them again.",
            minutes=oldest,
        )
    label = term("Age of temperatures")
    yield Condition(label, f"{taken.age_s // 60}", f"≤ {oldest}", "min", stale)


def _temperature(label: str, celsius: Decimal, climate: Climate) -> Condition:
    coldest, warmest = climate.coldest_c, climate.warmest_c
    problem = None
    if not coldest <= celsius <= warmest:
        problem = say(
            "temperature_range",
            "{what} is {value} °C; {lowest} to {highest} °C is allowed. Wait, then take it again.",
            what=label,
            value=celsius,
            lowest=coldest,
            highest=warmest,
        )
    return Condition(label, f"{celsius}", f"{coldest} … {warmest}", "°C", problem)


def speed(stroke: Stroke, load: Load, rules: Rules) -> Condition:
    # The standard gives a maximum, so a bench may be slower but never faster.
    slowest = min(load.slowest_mm_s, rules.slowest_mm_s or load.slowest_mm_s)
    seen, fastest = stroke.peak_speed_mm_s, load.fastest_mm_s
    problem = None
    if not slowest <= seen <= fastest:
        problem = say(
            "speed_out_of_band.ram",
            "The ram closed at {speed} mm/s; {lowest} to {highest} mm/s is allowed. "
            "Have the frame's speed adjusted.",
            speed=seen,
            lowest=slowest,
            highest=fastest,
        )
    return Condition(term("Approach speed"), f"{seen}", f"{slowest} … {fastest}", "mm/s", problem)


def top_speed(seen: Decimal | None, load: Load) -> Condition:
    """Checks a speed that the indicator measured. Only the upper limit applies to it."""
    label, fastest = term("Approach speed, by the indicator"), load.fastest_mm_s
    if seen is None:
        return Condition(label, "", f"≤ {fastest}", "mm/s", None, measured=False)
    problem = None
    if seen > fastest:
        problem = say(
            "speed_out_of_band.too_fast",
            "The frame closed at {speed} mm/s or more; {highest} mm/s is allowed. "
            "Close it more slowly, or have its throttle adjusted.",
            speed=seen,
            highest=fastest,
        )
    return Condition(label, f"≥ {seen}", f"≤ {fastest}", "mm/s", problem)


def peak_load(stroke: Stroke, load: Load, rules: Rules) -> Condition:
    seen = max([stroke.peak_force_n, *(sample.force_n for sample in stroke.trace)])
    limit = trimmed(load.force_n * rules.peak_load_percent / 100)
    problem = None
    if seen > limit:
        problem = say(
            "peak_load",
            "The load peaked at {peak} N; the limit is {limit} N. The part may be deformed: "
            "set it aside and have the frame checked.",
            peak=seen,
            limit=limit,
        )
    return Condition(term("Peak load"), f"{seen}", f"≤ {limit}", "N", problem)


def held_load(samples: Sequence[Sample], load: Load) -> Condition:
    lowest, highest = (trimmed(bound) for bound in load.band_n)
    forces = [sample.force_n for sample in samples] or [Decimal(0)]
    problem = None
    if not settling.is_held(samples, load):
        problem = say(
            "load_out_of_band.while_reading",
            "The load was {least} to {most} N while reading; it must hold {lowest} to {highest} N. "
            "Measure again, and have the frame checked if it repeats.",
            least=min(forces),
            most=max(forces),
            lowest=lowest,
            highest=highest,
        )
    seen = f"{min(forces)} … {max(forces)}"
    return Condition(term("Load while reading"), seen, f"{lowest} … {highest}", "N", problem)


def steadiness(series: Series, rules: Rules) -> Condition:
    last = settling.window(series.held, rules)
    values = settling.lengths(last)
    if last and last[-1].mm is None:
        problem = say(
            "indicator_range.over_range",
            "The indicator is beyond its range. Check that the right part is in place.",
        )
    else:
        problem = say(
            "not_settled.unsteady",
            "The reading did not settle. Clean the part and the tooling, then measure again.",
        )
    seen = f"{settling.spread(values)}" if values else ""
    unsteady = None if settling.is_steady(series.held, rules) else problem
    return Condition(term("Spread of readings"), seen, f"≤ {rules.settle_band_mm}", "mm", unsteady)


def resolution(series: Series, read: Read) -> Condition:
    limit = read.dial_step_mm if series.typed and read.dial_step_mm else read.step_mm
    step = series.step_mm or limit
    problem = None
    if step > limit:
        problem = say(
            "indicator_resolution",
            "The indicator reads to {step} mm, and {limit} mm is needed. "
            "Switch it to a finer step.",
            step=step,
            limit=limit,
        )
    return Condition(term("Indicator step"), f"{step}", f"≤ {limit}", "mm", problem)


def travel(series: Series, held: Decimal, rules: Rules, then: int = 1) -> Condition:
    """Checks that the indicator moved when the part was let go: up if `then` is 1, down if -1.

    Under a frame it is also read before the load, and must differ from `held` there too.
    """
    ends = [*series.before[:1], *series.after[-1:]]
    moved = bool(series.after) and all(settling.has_moved(end.mm, held, rules) for end in ends)
    travels = [abs(length - held) for length in settling.lengths(ends)]
    elsewhere = settling.lengths(series.before + series.after)
    problem = None
    if not moved:
        problem = say(
            "indicator_frozen",
            "The indicator did not move. Check its plunger, and that it is not on hold.",
        )
    elif any((held - length) * then >= rules.least_travel_mm for length in elsewhere):
        problem = say(
            "indicator_reversed",
            "The indicator counts the wrong way. Switch its direction back, or change "
            "direction in the settings.",
        )
    seen = f"{min(travels)}" if travels else ""
    return Condition(term("Indicator travel"), seen, f"≥ {rules.least_travel_mm}", "mm", problem)


def in_range(offset: Decimal, read: Read) -> Condition:
    problem = None
    if offset < -read.range_mm:
        problem = say(
            "empty_block",
            "The reading is {offset} mm from the zero: the tooling is empty, or the part is of "
            "a smaller size. Put in the right part.",
            offset=offset,
        )
    elif offset > read.range_mm:
        problem = say(
            "indicator_range.far_from_zero",
            "The reading is {offset} mm from the zero, beyond ±{limit} mm. Check that the right "
            "part is in place and seated.",
            offset=offset,
            limit=read.range_mm,
        )
    return Condition(term("Reading less zero"), f"{offset}", f"± {read.range_mm}", "mm", problem)


def freshness(span_ms: int, needed_ms: int) -> Condition:
    stale = say("not_fresh", "The indicator may have repeated an old reading. Measure again.")
    label = term("Time for which the readings agreed")
    problem = stale if span_ms < needed_ms else None
    return Condition(label, f"{span_ms}", f"≥ {needed_ms}", "ms", problem)


def ram_agreement(difference: Decimal, limit: Decimal) -> Condition:
    problem = None
    if abs(difference) > limit:
        problem = say(
            "ram_disagrees.difference",
            "The indicator and the frame's ram differ by {difference} mm; the limit is {limit} mm. "
            "Check the indicator, then set the zero again.",
            difference=difference,
            limit=limit,
        )
    return Condition(term("Indicator against ram"), f"{difference}", f"± {limit}", "mm", problem)


NOT_CONFIRMED = Condition(
    term("Second stroke"),
    "",
    "",
    "",
    say("not_confirmed", "A pass so near a limit needs a second stroke. Measure again."),
)
STOOD_STILL = NOT_CONFIRMED._replace(
    problem=say(
        "indicator_frozen.under_load",
        "In two strokes, the indicator was not seen to follow the load. Check that it is not on "
        "hold, and that the load cell's filter is not slow.",
    )
)


def second_stroke(difference: Decimal, limit: Decimal) -> Condition:
    problem = None
    if abs(difference) > limit:
        problem = say(
            "not_confirmed.differs",
            "A second stroke read {difference} mm from the first; the limit is {limit} mm. "
            "The indicator may have stuck. Measure again.",
            difference=difference,
            limit=limit,
        )
    return Condition(term("Second stroke"), f"{difference}", f"± {limit}", "mm", problem)


def was_a_part(setup: Setup, *, said: bool) -> Condition:
    left_in = say(
        "master_left_in",
        "That was the {master}. Put the part in, and measure again.",
        master=Term(setup.plan.master),
    )
    label = term("It read like the master; the operator saw that it was a part")
    return Condition(label, "", "", "", None if said else left_in)
