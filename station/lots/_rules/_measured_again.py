"""A pass that overturns a fail."""

from collections.abc import Iterator

from station.lots._parts import EXCUSING, Part, decision_on
from station.lots._rule import Found, LotFacts, Rule
from station.model import Decision, say, term


def measured_again(lot: LotFacts) -> Iterator[Found]:
    """Finds retests that QA did not ask for, so that nobody can measure until a part passes."""
    parts = [p for p in lot.unusual if p.last.outcome == "pass" and _overturns_a_fail(p, lot)]
    if parts:
        text = say(
            "finding.measured_again",
            "Passed after a fail or a reading far out, and QA had not asked.",
        )
        yield Found(text, parts)


def _overturns_a_fail(part: Part, lot: LotFacts) -> bool:
    """Looks back through the attempts, as far as QA's last request to measure again."""
    for earlier in reversed([each for each in part.attempts if each.number < part.last.number]):
        decision = decision_on(earlier, lot.rulings)
        if decision is Decision.REMEASURE and lot.rulings[earlier.id].precedes(part.last):
            break
        bad = earlier.outcome == "fail" or earlier.shows("indicator_range")
        if decision is Decision.REJECT or (bad and decision not in EXCUSING):
            return True
    return False


RULE = Rule("measured_again", term("Passed after a fail"), measured_again)
