"""Parts with no check of the zero after them."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import say, term


def no_closing_check(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts with no zero after them. The next lot's first zero will do."""
    checked_at = {zero.checks: zero.number for zero in lot.history.zeros}
    parts = []
    for zero, its_parts in lot.by_zero.items():
        if zero:
            parts += [part for part in its_parts if part.last.number > checked_at.get(zero, 0)]
    if parts:
        text = say("finding.no_closing_check", "No check of the zero followed the last parts.")
        yield Found(text, parts)


RULE = Rule(
    "no_closing_check",
    term("No closing check"),
    no_closing_check,
    doubts=False,
    at_end=True,
    advice=term("Choose this lot at the bench and set the zero, if the tooling is as it was."),
)
