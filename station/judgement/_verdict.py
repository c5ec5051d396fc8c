"""The verdict, as a pure function of the set-up, the cycle and its evidence."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from station.judgement import _conditions as conditions
from station.judgement._assessment import NOT_TAKEN, Assessment, invalid
from station.judgement._budget import INCOMPLETE, budget_of, certainty_of, not_proven
from station.judgement._inspection import Inspection
from station.judgement._room import room_of
from station.judgement._stiffness import is_softer
from station.judgement._verification import judge_verification
from station.judgement._zero import judge_zero
from station.methods import Setup
from station.model import (
    JUDGEMENT,
    Characteristic,
    Cycle,
    Evidence,
    Flag,
    FrameKind,
    Halt,
    Kind,
    Message,
    Outcome,
    Prompt,
    Step,
    StepResult,
    Term,
    UnderLoad,
    Verdict,
    say,
)

NO_UNCERTAINTY = say(
    "no_uncertainty", "This recipe has a guard band, which needs an uncertainty study. Ask QA."
)
_OF_THE_FRAME = {FrameKind.VALVE: Flag.VALVE_FRAME, FrameKind.MANUAL: Flag.MANUAL_FRAME}


def steps_of(setup: Setup, kind: Kind) -> tuple[Step, ...]:
    zero = setup.plan.zero
    if kind is Kind.VERIFICATION:
        return (setup.checked.step,) if setup.checked else ()
    if kind is not Kind.ZERO:
        return setup.plan.part.steps
    if zero is None:
        return ()
    # The frame repeats its stroke by itself; a hand gauge must be applied anew.
    again = zero.steps if zero.loads else (Prompt(zero.instruction), *zero.steps)
    return zero.steps + again * (setup.rules.zero_strokes - 1)


def assess(setup: Setup, cycle: Cycle, evidence: Evidence) -> Assessment:
    if evidence.halt:
        return _halted(setup, cycle, evidence, evidence.halt)
    seen = _inspected(setup, cycle, evidence)
    if evidence.is_a_part is not None:
        seen.conditions.append(conditions.was_a_part(setup, said=evidence.is_a_part))
    problems = conditions.problems(seen.conditions)
    result = invalid(*problems) if problems else _from_the_values(setup, cycle, evidence, seen)
    verdict = result.verdict
    flags = tuple(_how_it_was_taken(cycle, evidence, seen))
    if flags:
        verdict = verdict.model_copy(update={"flags": (*verdict.flags, *flags)})
    return replace(result, verdict=verdict, conditions=tuple(seen.conditions))


def reassess(setup: Setup, cycle: Cycle, evidence: Evidence, stored: Verdict) -> Assessment:
    """A stored cycle, worked out again from its evidence.

    If older rules judged it, their decision on whether it was valid is kept. Only its values, its
    limits and what follows from them are worked out, so those rules need not stay in the code.
    """
    if cycle.judgement == JUDGEMENT or evidence.halt:
        return assess(setup, cycle, evidence)
    seen = _inspected(setup, cycle, evidence)
    result = _from_the_values(setup, cycle, evidence, seen) if stored.outcome.judged else invalid()
    reasons = {reason.code for reason in stored.reasons}
    agreeing = [c for c in seen.conditions if not c.problem or c.problem.code in reasons]
    budget, verdict = result.budget if stored.certainty else None, result.verdict
    if cycle.kind is Kind.ZERO:  # Those rules also chose which drifts were worth stating.
        stated = {each.name for each in stored.characteristics}
        drifts = tuple(each for each in verdict.characteristics if each.name in stated)
        verdict = verdict.model_copy(update={"characteristics": drifts})
    return replace(result, verdict=verdict, conditions=tuple(agreeing), budget=budget)


def _inspected(setup: Setup, cycle: Cycle, evidence: Evidence) -> Inspection:
    seen = Inspection(setup, cycle)
    for step, result in zip(steps_of(setup, cycle.kind), evidence.takes, strict=False):
        seen.inspect(step, result)
    return seen


def inspected_step(setup: Setup, cycle: Cycle, step: Step, result: StepResult) -> Inspection:
    """For the sequencer, which must know whether to go on, or to make a second stroke."""
    seen = Inspection(setup, cycle)
    seen.inspect(step, result)
    return seen


def _from_the_values(
    setup: Setup, cycle: Cycle, evidence: Evidence, seen: Inspection
) -> Assessment:
    steps = steps_of(setup, cycle.kind)
    zero = setup.plan.zero
    is_brief = cycle.brief and zero and len(evidence.takes) == len(zero.steps)
    if not steps or not (is_brief or len(evidence.takes) == len(steps)):
        return invalid(NOT_TAKEN)
    if cycle.kind is Kind.ZERO:
        return judge_zero(setup, cycle, seen)
    if cycle.kind is Kind.VERIFICATION:
        return judge_verification(setup, cycle, seen)
    return _judge_part(setup, cycle, seen, vouched_for=bool(evidence.is_a_part))


def _how_it_was_taken(cycle: Cycle, evidence: Evidence, seen: Inspection) -> Iterator[Flag]:
    if any(series.typed for result in evidence.takes for series in result.series):
        yield Flag.TYPED
    if cycle.kind is Kind.PART and any(result.again for result in evidence.takes):
        yield Flag.CONFIRMED
    if cycle.same_part is not None:
        yield Flag.SAME_PART if cycle.same_part else Flag.OTHER_PART
    if not cycle.has_a_ram:
        yield _OF_THE_FRAME[cycle.frame]
    if not all(each.measured for each in seen.conditions):
        yield Flag.SPEED_NOT_MEASURED


def _halted(setup: Setup, cycle: Cycle, evidence: Evidence, halt: Halt) -> Assessment:
    """The verdict of a halted cycle. It also reports an overload, which may harm the part."""
    overloads = conditions.problems(
        conditions.peak_load(stroke, step.load, setup.rules)
        for step, result in zip(steps_of(setup, cycle.kind), evidence.takes, strict=False)
        if isinstance(step, UnderLoad)
        for stroke in result.strokes
    )
    return Assessment(Verdict(outcome=halt.outcome, reasons=(halt.cause, *overloads)))


def _judge_part(setup: Setup, cycle: Cycle, seen: Inspection, *, vouched_for: bool) -> Assessment:
    plan = setup.plan
    questions = plan.part.questions
    wanted = {read.name for read in plan.part.reads} | {question.name for question in questions}
    if wanted - set(seen.taken):
        return invalid(NOT_TAKEN)
    findings = setup.judge(seen.taken)
    values = {question.name: seen.taken[question.name] for question in questions}
    values |= {figure.key: figure.value for figure in findings.figures}
    if any(limit.name not in values for limit in plan.limits):
        return invalid(NOT_TAKEN)
    found = tuple(Characteristic(value=values[limit.name], **vars(limit)) for limit in plan.limits)
    reasons = tuple(_nonconformity(each) for each in found if each.fails)
    if setup.recipe.guard_band and not reasons:
        if cycle.uncertainty is None and cycle.kind is Kind.PART:
            return invalid(NO_UNCERTAINTY)
        if cycle.uncertainty:
            reasons = tuple(_guard_band(found[0], cycle.uncertainty.value_mm))
    studies = cycle.uncertainty, cycle.scatter
    drift = seen.limits_of(plan.part.reads[0].indicator).drift_mm if plan.part.reads else None
    as_measured = cycle.temperatures, seen.off_load_percent, seen.steps_mm, drift
    budget = budget_of(setup, studies, *as_measured)
    alike = [found[0], *(each for each in found if each.name in plan.shares_first_budget)]
    least_sure = found[0]
    if budget and len(alike) > 1:
        least_sure = min(alike, key=lambda each: certainty_of(each, budget).chance)
    certainty = certainty_of(least_sure, budget) if budget else None
    if setup.recipe.wants_proof and cycle.kind is Kind.PART and not reasons:
        if not (certainty and certainty.complete):
            return invalid(INCOMPLETE)
        reasons = tuple(not_proven(least_sure, certainty))
    doubts = () if vouched_for else tuple(_like_master(setup, cycle, seen))
    grade = None if reasons else findings.grade
    # A part that only its guard band fails stays failed, whatever is learnt of the zero.
    inside_but_failed = reasons and not any(each.fails for each in found)
    verdict = Verdict(
        outcome=Outcome.FAIL if reasons else Outcome.PASS,
        reasons=reasons,
        notes=findings.notes + doubts + setup.departures[-1:],
        flags=(Flag.LIKE_MANDREL,) if doubts else (),
        characteristics=found,
        grade=grade,
        certainty=certainty,
        room=None if inside_but_failed else room_of(setup, found, graded=grade is not None),
        ram=seen.ram_reading,
    )
    return Assessment(verdict, figures=(*seen.figures, *findings.figures), budget=budget)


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
    """A piece that is seen not to deflect is doubted at any time; any other, just after a zero."""
    reads = setup.plan.bare.part.reads or setup.plan.part.reads
    softer = is_softer(seen.deflection_mm, cycle.zero.yield_mm, setup.plan) if cycle.zero else None
    is_doubted = cycle.first_after_zero if softer is None else not softer
    if not (is_doubted and reads):
        return
    for read in reads:
        offset, limits = seen.taken[read.name], seen.limits_of(read.indicator)
        # The master itself scatters from one insertion to the next.
        if abs(offset) > setup.rules.settle_band_mm and limits.is_an_error(offset, sigmas=3):
            return
    yield say(
        "like_mandrel",
        "This reads just like the {master}. Is it still in place?",
        master=Term(setup.plan.master),
    )
