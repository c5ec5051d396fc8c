"""A zero that rose, and stayed up."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.lots._history import Zeroing
from station.lots._parts import Part
from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._setups import outside_if_higher
from station.model import say, term


def zero_rose(lot: LotFacts) -> Iterator[Found]:
    """Dirt can only raise the master's reading, so here it may be the later zero that is wrong.

    Had the zero come down again, that check would have put its parts in doubt.
    """
    zeros = {zero.id: zero for zero in lot.history.zeros}
    for check in (each for each in zeros.values() if each.drifted and each.unbroken):
        before = zeros.get(check.checks or "")
        if not before or check.lot != lot.history.name or _was_there_before(check, zeros):
            continue
        if check.rise_over(before) <= check.limit:
            continue
        rise = max(map(check.rise_over, (before, _foot(before, zeros))))
        if parts := _at_stake(lot, check, rise):
            message = say(
                "finding.zero_rose",
                "The zero rose at {time} and stayed there. By the earlier zero, these would fail.",
                time=clock(check.started),
            )
            yield Found(message, parts, check.id, check.number, record=check.id)


def _foot(zero: Zeroing, zeros: Mapping[str, Zeroing]) -> Zeroing:
    """Dirt may have come in several steps, each of which raised the zero."""
    while (last := zeros.get(zero.checks or "")) and last.lot == zero.lot:
        if zero.drifted and last.rise_over(zero) > 0:
            break
        zero = last
    return zero


def _was_there_before(check: Zeroing, zeros: Mapping[str, Zeroing]) -> bool:
    """In this lot or just before it, so that the dip between was the mistake."""
    zero = zeros.get(check.checks or "")
    while zero and zero.distance(check) > check.limit:
        zero = zeros.get(zero.checks or "") if zero.lot == check.lot else None
    return zero is not None


def _at_stake(lot: LotFacts, check: Zeroing, rise: float) -> list[Part]:
    agreeing = {check.id}
    for zero in lot.history.zeros:
        if zero.checks in agreeing:
            if zero.drifted:
                return []
            agreeing.add(zero.id)
    return [
        part
        for job, parts in lot.by_job
        for part in outside_if_higher(
            [each for each in parts if each.last.zero in agreeing],
            lot.history.setup(job.recipe, job.tooling),
            Decimal(f"{rise:.4f}"),
        )
    ]


RULE = Rule(
    "zero_rose",
    term("The zero rose and stayed"),
    zero_rose,
    suspects=True,
    advice=term("Have the master and the block cleaned, and the zero checked."),
)
