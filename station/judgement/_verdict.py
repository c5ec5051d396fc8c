"""The verdict, as a pure function of the set-up, the cycle and its evidence."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from station.judgement import _conditions as conditions
from station.judgement import _settling as settling
from station.judgement._conditions import Condition
from station.judgement._inspection import Inspection
from station.methods import Setup
from station.model import (
    AskValue,
    AskYesNo,
    Characteristic,
    Cycle,
    Evidence,
    Figure,
    Flag,
    Halt,
    Kind,
    Message,
    Outcome,
    Prompt,
    Since,
    Step,
    Take,
    Term,
    UnderLoad,
    Verdict,
    Zero,
    say,
    term,
)

NO_UNCERTAINTY = say(
    "no_uncertainty", "This recipe has a guard band, which needs an uncertainty study. Ask QA."
)


@dataclass(frozen=True)
class Assessment:
    """A verdict with its grounds, which are worked out afresh whenever they are shown."""

    verdict: Verdict
    conditions: tuple[Condition, ...] = ()
    figures: tuple[Figure, ...] = ()


def steps_of(setup: Setup, kind: Kind) -> tuple[Step, ...]:
    zero = setup.plan.zero
    if kind is not Kind.ZERO:
        return setup.plan.part.steps
    if zero is None:
        return ()
    # The frame repeats its stroke by itself; a hand gauge must be applied anew.
    again = zero.steps if zero.loads else (Prompt(zero.instruction), *zero.steps)
    return zero.steps + again * (setup.rules.zero_strokes - 1)


def assess(setup: Setup, cycle: Cycle, evidence: Evidence) -> Assessment:
    if halt := evidence.halt:
        return _halted(setup, cycle, evidence, halt)
    steps = steps_of(setup, cycle.kind)
    seen = Inspection(setup, cycle)
    for step, take in zip(steps, evidence.takes, strict=False):
        seen.inspect(step, take)
    problems = conditions.problems(seen.conditions)
    if problems or not steps or len(evidence.takes) != len(steps):
        result = _invalid(*problems or [_not_taken()])
    elif cycle.kind is Kind.ZERO:
        result = _judge_zero(setup, cycle, seen)
    else:
        result = _judge_part(setup, cycle, seen)
    verdict = result.verdict
    if any(series.typed for take in evidence.takes for series in take.series):
        verdict = verdict.model_copy(update={"flags": (*verdict.flags, Flag.TYPED)})
    return Assessment(verdict, tuple(seen.conditions), result.figures)


def take_is_valid(setup: Setup, cycle: Cycle, step: Step, take: Take) -> bool:
    """Whether it is worth going on to the next step."""
    seen = Inspection(setup, cycle)
    seen.inspect(step, take)
    return not conditions.problems(seen.conditions)


def _halted(setup: Setup, cycle: Cycle, evidence: Evidence, halt: Halt) -> Assessment:
    """Whatever ended the cycle, the part may have been crushed before that."""
    if cycle.judgement < Since.OVERLOAD_OF_A_HALTED_CYCLE:
        return Assessment(Verdict.halted(halt))
    overloads = conditions.problems(
        conditions.peak_load(take.stroke, step.load, setup.rules)
        for step, take in zip(steps_of(setup, cycle.kind), evidence.takes, strict=False)
        if isinstance(step, UnderLoad) and take.stroke
    )
    return Assessment(Verdict(outcome=halt.outcome, reasons=(halt.cause, *overloads)))


def _invalid(*reasons: Message) -> Assessment:
    return Assessment(Verdict(outcome=Outcome.INVALID, reasons=reasons))


def _not_taken() -> Message:
    return say("not_taken", "A characteristic was not taken. Measure again.")


def _judge_part(setup: Setup, cycle: Cycle, seen: Inspection) -> Assessment:
    plan = setup.plan
    questions = [step for step in plan.part.steps if isinstance(step, AskValue | AskYesNo)]
    wanted = {read.name for read in plan.part.reads} | {question.name for question in questions}
    if wanted - set(seen.taken):
        return _invalid(_not_taken())
    findings = setup.method.judge(setup.recipe, plan, seen.taken)
    values = {question.name: seen.taken[question.name] for question in questions}
    values |= {figure.key: figure.value for figure in findings.figures}
    if any(limit.name not in values for limit in plan.limits):
        return _invalid(_not_taken())
    found = tuple(Characteristic(value=values[limit.name], **dict(limit)) for limit in plan.limits)
    reasons = tuple(_nonconformity(each) for each in found if each.decisive and not each.conforms)
    if setup.recipe.guard_band and not reasons:
        if cycle.uncertainty is None and cycle.kind is Kind.PART:
            return _invalid(NO_UNCERTAINTY)
        if cycle.uncertainty:
            reasons = tuple(_guard_band(found[0], cycle.uncertainty.value_mm))
    doubts = tuple(_like_master(setup, cycle, seen))
    verdict = Verdict(
        outcome=Outcome.FAIL if reasons else Outcome.PASS,
        reasons=reasons,
        notes=findings.notes + doubts + setup.departures[-1:],
        flags=(Flag.LIKE_MANDREL,) if doubts else (),
        characteristics=found,
        grade=None if reasons else findings.grade,
    )
    return Assessment(verdict, figures=(*seen.figures, *findings.figures))


def _nonconformity(found: Characteristic) -> Message:
    what, value = Term(found.label), found.value
    if found.attribute:
        return say("not_conforming", "Not met: {what}.", what=what)
    if found.upper is not None and value > found.upper:
        return say(
            "above_upper_limit",
            "{what} is {value}, above the upper limit of {limit}.",
            what=what,
            value=value,
            limit=found.upper,
        )
    return say(
        "below_lower_limit",
        "{what} is {value}, below the lower limit of {limit}.",
        what=what,
        value=value,
        limit=found.lower,
    )


def _guard_band(found: Characteristic, uncertainty: Decimal) -> Iterator[Message]:
    limits = [limit for limit in (found.lower, found.upper) if limit is not None]
    if any(abs(found.value - limit) < uncertainty for limit in limits):
        yield say(
            "guard_band",
            "{what} is {value}: inside its limits, but nearer to one than the uncertainty of {u}.",
            what=Term(found.label),
            value=found.value,
            u=uncertainty,
        )


def _like_master(setup: Setup, cycle: Cycle, seen: Inspection) -> Iterator[Message]:
    offsets = [seen.taken[read.name] for read in setup.plan.part.reads]
    alike = all(abs(offset) <= setup.rules.settle_band_mm for offset in offsets)
    if cycle.first_after_zero and offsets and alike:
        yield say(
            "like_mandrel",
            "This reads just like the {master}. Is it still in place?",
            master=Term(setup.plan.master),
        )


def _judge_zero(setup: Setup, cycle: Cycle, seen: Inspection) -> Assessment:
    limit = setup.rules.zero_agreement_mm
    if any(
        len(seen.readings[r.indicator]) < setup.rules.zero_strokes for r in setup.plan.part.reads
    ):
        return _invalid(_not_taken())
    if (spread := max(map(settling.spread, seen.readings.values()))) > limit:
        return _invalid(
            say(
                "zero_strokes_disagree",
                "The readings on the {master} differ by {spread} mm; the limit is {limit} mm. "
                "Clean it and the tooling, then set the zero again.",
                master=Term(setup.plan.master),
                spread=spread,
                limit=limit,
            )
        )
    zero = Zero(
        record=cycle.id,
        readings={name: settling.middle(values) for name, values in seen.readings.items()},
        ram_mm={name: settling.middle(values) for name, values in seen.ram.items()},
    )
    found = [
        Characteristic(name="spread", label=term("Spread of strokes"), value=spread, upper=limit)
    ]
    notes: tuple[Message, ...] = ()
    if cycle.zero:
        drift = _drift(cycle.zero, zero, setup.rules.drift_limit_mm)
        found.insert(0, drift)
        notes = () if drift.conforms else (_drifted(setup, drift),)
    verdict = Verdict(
        outcome=Outcome.PASS,
        notes=notes,
        flags=(Flag.DRIFTED,) if notes else (),
        characteristics=tuple(found),
        zero=zero,
    )
    return Assessment(verdict, figures=tuple(_zero_figures(zero, seen)))


def _zero_figures(zero: Zero, seen: Inspection) -> Iterator[Figure]:
    for name, value in zero.readings.items():
        strokes = "; ".join(map(str, seen.readings[name]))
        yield Figure(name, term("Zero (median of the strokes)"), value, working=strokes)


def _drift(earlier: Zero, later: Zero, limit: Decimal) -> Characteristic:
    moves = [value - earlier.readings[name] for name, value in later.readings.items()]
    return Characteristic(
        name="drift",
        label=term("Drift"),
        value=max(moves, key=abs),
        lower=-limit,
        upper=limit,
        decisive=False,
    )


def _drifted(setup: Setup, drift: Characteristic) -> Message:
    return say(
        "zero_drifted",
        "The zero has moved by {drift} mm; the limit is {limit} mm. The parts since the last "
        "check are suspect: tell QA. Make sure that this was the {master} before you go on.",
        drift=drift.value,
        limit=drift.upper,
        master=Term(setup.plan.master),
    )
