"""Parts with no check of the zero after them."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import say, term


def no_closing_check(lot: LotFacts) -> Iterator[Found]:
    """Every part lies between two zeros. The later one may be another lot's first."""
    checked = {zero.checks: zero.number for zero in lot.history.zeros}
    parts = [
        part
        for zero, its_parts in lot.by_zero.items()
        if zero and checked.get(zero, 0) < max([each.last.number for each in its_parts])
        for part in its_parts
        if checked.get(zero, 0) < part.last.number
    ]
    if parts:
        yield Found(
            say("finding.no_closing_check", "No check of the zero followed the last parts."), parts
        )


RULE = Rule(
    "no_closing_check",
    term("No closing check"),
    no_closing_check,
    doubts=False,
    at_end=True,
    advice=term("Choose this lot at the bench and set the zero, if the tooling is as it was."),
)
