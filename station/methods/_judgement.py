"""The verdict, as a pure function of the set-up, the cycle and its evidence."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from station.methods import _conditions as conditions
from station.methods import _settling as settling
from station.methods._catalogue import Setup
from station.methods._conditions import Condition
from station.model import (
    Characteristic,
    Cycle,
    Evidence,
    Figure,
    Flag,
    Kind,
    Message,
    Outcome,
    Read,
    Series,
    Step,
    Stroke,
    Take,
    Term,
    UnderLoad,
    Verdict,
    Zero,
    say,
    term,
)


@dataclass(frozen=True)
class Assessment:
    """A verdict with its grounds, which are worked out afresh whenever they are shown."""

    verdict: Verdict
    conditions: tuple[Condition, ...] = ()
    figures: tuple[Figure, ...] = ()


def steps_of(setup: Setup, kind: Kind) -> tuple[Step, ...]:
    if kind is Kind.ZERO:
        return setup.plan.zero.steps * setup.rules.zero_strokes if setup.plan.zero else ()
    return setup.plan.part.steps


def assess(setup: Setup, cycle: Cycle, evidence: Evidence) -> Assessment:
    if halt := evidence.halt:
        return Assessment(Verdict.halted(halt))
    steps = steps_of(setup, cycle.kind)
    seen = _Inspection(setup, cycle)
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
    seen = _Inspection(setup, cycle)
    seen.inspect(step, take)
    return not conditions.problems(seen.conditions)


@dataclass
class _Inspection:
    """Goes through the takes, collecting conditions and the values that meet them."""

    setup: Setup
    cycle: Cycle
    conditions: list[Condition] = field(default_factory=list)
    readings: dict[str, list[Decimal]] = field(default_factory=lambda: defaultdict(list))
    ram: dict[str, list[Decimal]] = field(default_factory=lambda: defaultdict(list))
    taken: dict[str, Decimal] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)

    def __post_init__(self) -> None:
        day = self.cycle.started_at.date()
        self.conditions += conditions.preconditions(self.setup, self.cycle.temperatures, day)

    def inspect(self, step: Step, take: Take) -> None:
        stroke, rules = take.stroke or Stroke(), self.setup.rules
        self.conditions.append(conditions.speed(stroke, step.load, rules))
        self.conditions.append(conditions.peak_load(stroke, step.load, rules))
        found = {series.name: series for series in take.series}
        for read in step.reads:
            series = found.get(read.name, Series(name=read.name))
            self.conditions += self._loaded_read(step, read, stroke, series)

    def _loaded_read(
        self, step: UnderLoad, read: Read, stroke: Stroke, series: Series
    ) -> Iterator[Condition]:
        rules = self.setup.rules
        last = settling.window(series.held, rules)
        samples = settling.samples_around(stroke.trace, last) if last else ()
        yield conditions.held_load(samples, step.load)
        values = settling.lengths(last)
        # A person decides when a dial has come to rest, and sees for themselves that it moves.
        if not series.typed:
            yield (steady := conditions.steadiness(series, rules))
            values = [] if steady.problem else values
        if not (values and samples):
            return
        value = settling.middle(values)
        self.readings[read.name].append(value)
        self.ram[read.name].append(settling.middle([sample.position_mm for sample in samples]))
        yield conditions.resolution(series, read)
        if not series.typed:
            yield (travel := conditions.travel(series, value, rules))
            if travel.problem:
                return
        if self.cycle.kind is Kind.PART:
            yield from self._against_zero(read, value)

    def _against_zero(self, read: Read, value: Decimal) -> Iterator[Condition]:
        zero = self.cycle.zero
        if zero is None or read.name not in zero.readings:
            return
        offset = self.taken[read.name] = value - zero.readings[read.name]
        working = f"({value}) − ({zero.readings[read.name]})"
        self.figures.append(Figure(read.name, term("Reading less zero"), offset, working=working))
        yield conditions.in_range(offset, read)
        if (limit := self.setup.rules.ram_agreement_mm) and read.name in zero.ram_mm:
            advance = self.ram[read.name][-1] - zero.ram_mm[read.name]
            yield conditions.ram_agreement(offset, advance, limit)


def _invalid(*reasons: Message) -> Assessment:
    return Assessment(Verdict(outcome=Outcome.INVALID, reasons=reasons))


def _not_taken() -> Message:
    return say("not_taken", "A characteristic was not taken. Measure again.")


def _judge_part(setup: Setup, cycle: Cycle, seen: _Inspection) -> Assessment:
    plan = setup.plan
    if any(read.name not in seen.taken for read in plan.part.reads):
        return _invalid(_not_taken())
    findings = setup.method.judge(setup.recipe, plan, seen.taken)
    values = {figure.key: figure.value for figure in findings.figures}
    if any(limit.name not in values for limit in plan.limits):
        return _invalid(_not_taken())
    found = tuple(Characteristic(value=values[limit.name], **dict(limit)) for limit in plan.limits)
    reasons = tuple(_nonconformity(each) for each in found if each.decisive and not each.conforms)
    doubts = tuple(_like_master(setup, cycle, seen))
    verdict = Verdict(
        outcome=Outcome.FAIL if reasons else Outcome.PASS,
        reasons=reasons,
        notes=findings.notes + doubts,
        flags=(Flag.LIKE_MANDREL,) if doubts else (),
        characteristics=found,
    )
    return Assessment(verdict, figures=(*seen.figures, *findings.figures))


def _nonconformity(found: Characteristic) -> Message:
    what, value = Term(found.label), found.value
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


def _like_master(setup: Setup, cycle: Cycle, seen: _Inspection) -> Iterator[Message]:
    offsets = [seen.taken[read.name] for read in setup.plan.part.reads]
    alike = all(abs(offset) <= setup.rules.settle_band_mm for offset in offsets)
    if cycle.first_after_zero and offsets and alike:
        yield say(
            "like_mandrel",
            "This reads just like the {master}. Is it still in place?",
            master=Term(setup.plan.master),
        )


def _judge_zero(setup: Setup, cycle: Cycle, seen: _Inspection) -> Assessment:
    limit = setup.rules.zero_agreement_mm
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


def _zero_figures(zero: Zero, seen: _Inspection) -> Iterator[Figure]:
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
