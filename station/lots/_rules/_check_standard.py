"""What the check standard says of a lot's parts, and parts that it says nothing of."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from station.lots._history import Verification
from station.lots._parts import Part
from station.lots._rule import Found, LotFacts, Rule, clock, merged_by_source
from station.lots._unreliable import touched
from station.model import Outcome, say, term, trimmed


def unverified(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts on a zero that no check standard has verified, if their recipe wants one."""
    bare = {each.opening.id for each in lot.brackets if not (each.verified_by or each.is_older)}
    parts: list[Part] = []
    for job, its_parts in lot.by_job if bare else ():
        if lot.history.setup(job.recipe, job.tooling).wants_a_standard:
            parts += [part for part in its_parts if part.last.zero in bare]
    if parts:
        text = say(
            "finding.unverified",
            "No check standard of known value has proved the bench for these parts.",
        )
        yield Found(text, parts)


@merged_by_source
def standard_off(lot: LotFacts) -> Iterator[Found]:
    """A reading in control may still show an error, which matters near a part's limits."""
    for bracket in lot.brackets:
        # The last reading's bias comes from the mean of all on its zero.
        for number, cycle, verdict in bracket.verified_by[-1:]:
            if not (verdict.bias and any(verdict.bias) and cycle.reference_mm is not None):
                continue
            message = say(
                "finding.standard_off",
                "At {time} the check standard read {deviation} mm from its value. That is in "
                "control, but could carry these parts past a limit.",
                time=clock(cycle.started_at),
                deviation=trimmed(verdict.characteristics[0].value - cycle.reference_mm),
            )
            parts = touched(bracket.parts, bias=verdict.bias)
            yield Found(message, parts, cycle.id, number, record=cycle.id)


def out_of_control(lot: LotFacts) -> Iterator[Found]:
    """After two readings out in a row, finds the parts since the last one that was in."""
    by_standard: dict[str, list[Verification]] = {}
    for reading in lot.history.verifications:
        if reading.cycle.job.standard:
            by_standard.setdefault(reading.cycle.job.standard.id, []).append(reading)
    for standard, readings in by_standard.items():
        relying: list[Part] = []
        for job, its_parts in lot.by_job:
            if job.standard and job.standard.id == standard:
                relying += its_parts
        for last_in, outs in _stops(readings):
            parts = touched(relying, after=last_in.number, before=outs[0].number)
            if parts:
                message = say(
                    "finding.out_of_control",
                    "The check standard {standard} went out of control at {end}. It was last in "
                    "control at {start}.",
                    standard=standard,
                    start=clock(last_in.cycle.started_at),
                    end=clock(outs[0].cycle.started_at),
                )
                first = outs[0].cycle.id
                yield Found(message, parts, first, outs[1].number, record=first)


def _stops(readings: Sequence[Verification]) -> Iterator[tuple[Verification, list[Verification]]]:
    last_in = None
    for is_in, grouped in groupby(readings, lambda each: each.verdict.outcome is Outcome.PASS):
        run = list(grouped)
        if is_in:
            last_in = run[-1]
        elif last_in and len(run) > 1:
            yield last_in, run


OUT_OF_CONTROL = Rule(
    "out_of_control",
    term("The check standard went out of control"),
    out_of_control,
    suspects=True,
    advice=term("Find the cause, and judge whether it was there when these were measured."),
)
OFF = Rule("standard_off", term("The check standard read off"), standard_off, suspects=True)
UNVERIFIED = Rule(
    "unverified",
    term("Not verified"),
    unverified,
    doubts=False,
    advice=term(
        "If a check standard was made during this lot, sign it under Set-up, Tooling. "
        "Otherwise give the tooling one."
    ),
)
