"""Parts measured before the ram could serve as a cross-check."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Suspected, say, term


def ram_disagreed(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts whose readings the bench later found to disagree with the ram's position."""
    for entry in lot.history.of(Suspected):
        if not entry.event.ram:
            continue
        parts = [part for part in lot.parts if part.last.id in entry.event.records]
        if parts:
            text = say(
                "finding.ram_disagreed",
                "The frame's ram did not agree with the indicator on these.",
            )
            yield Found(text, parts, entry.key, entry.number)


RULE = Rule("ram_disagreed", term("The ram disagreed"), ram_disagreed, suspects=True)
