"""Parts measured before the ram was known as a witness."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Suspected, say, term


def ram_disagreed(lot: LotFacts) -> Iterator[Found]:
    """The bench names those that it would have refused, had it known its ram then."""
    for entry in (each for each in lot.history.of(Suspected) if each.event.ram):
        if parts := [part for part in lot.parts if part.last.id in entry.event.records]:
            text = say(
                "finding.ram_disagreed",
                "The frame's ram did not agree with the indicator on these.",
            )
            yield Found(text, parts, entry.key, entry.number)


RULE = Rule("ram_disagreed", term("The ram disagreed"), ram_disagreed, suspects=True)
