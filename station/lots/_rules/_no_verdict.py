"""Parts that never got a verdict."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, say, term


def no_verdict(lot: LotFacts) -> Iterator[Found]:
    """Finds parts with no verdict. One too far out for the gauge never fails, yet must count."""
    parts = [part for part in lot.unusual if not part.last.judged]
    if parts:
        text = say("finding.no_verdict", "Went into the bench, and never got a verdict.")
        yield Found(text, parts)


RULE = Rule(
    "no_verdict",
    term("No verdict"),
    no_verdict,
    answers=(Answer.REMEASURE, Answer.REJECT, Answer.VOID),
    advice=term("Void the record only if it was no part, or one that has been measured since."),
)
