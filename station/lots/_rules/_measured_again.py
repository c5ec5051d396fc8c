"""A pass that overturns a fail."""

from collections.abc import Iterator

from station.lots._history import Measurement
from station.lots._parts import EXCUSING, Part, decision_on
from station.lots._rule import Found, LotFacts, Rule
from station.model import Decision, say, term


def measured_again(lot: LotFacts) -> Iterator[Found]:
    """Measuring until it passes must not get a part through unseen."""
    repeated = (part for part in lot.unusual if part.last.outcome == "pass")
    if parts := [part for part in repeated if any(_overturned(part, lot))]:
        text = say(
            "finding.measured_again",
            "Passed after a fail or a reading far out, and QA had not asked.",
        )
        yield Found(text, parts)


def _overturned(part: Part, lot: LotFacts) -> Iterator[Measurement]:
    """A request to measure again covers all that came before it."""
    for earlier in reversed([each for each in part.attempts if each.number < part.last.number]):
        decision = decision_on(earlier, lot.rulings)
        if decision is Decision.REMEASURE and lot.rulings[earlier.id].precedes(part.last):
            return
        excused = decision in EXCUSING
        bad = earlier.outcome == "fail" or earlier.shows("indicator_range")
        if decision is Decision.REJECT or (bad and not excused):
            yield earlier


RULE = Rule("measured_again", term("Passed after a fail"), measured_again)
