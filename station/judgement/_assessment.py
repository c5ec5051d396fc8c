"""The result of judging a cycle."""

from dataclasses import dataclass

from station.judgement._conditions import Condition
from station.model import Budget, Figure, Message, Outcome, Verdict, say

NOT_TAKEN = say("not_taken", "A characteristic was not taken. Measure again.")


@dataclass(frozen=True)
class Assessment:
    """A verdict with its grounds, which are worked out afresh whenever they are shown."""

    verdict: Verdict
    conditions: tuple[Condition, ...] = ()
    figures: tuple[Figure, ...] = ()
    budget: Budget | None = None


def invalid(*reasons: Message) -> Assessment:
    return Assessment(Verdict(outcome=Outcome.INVALID, reasons=reasons))
