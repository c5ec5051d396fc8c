"""Parts measured before the ram was known as a witness."""

from collections.abc import Iterator

from station.lots._rule import Found, Lot, Rule
from station.model import Suspected, say, term


def ram_disagreed(lot: Lot) -> Iterator[Found]:
    """The bench names those that it would have refused, had it known its ram then."""
    for deed in (each for each in lot.history.of(Suspected) if each.event.ram):
        if parts := [part for part in lot.parts if part.last.id in deed.event.records]:
            text = say("finding", "The frame's ram did not agree with the indicator on these.")
            yield Found(text, parts, deed.key, deed.number)


RULE = Rule("ram_disagreed", term("The ram disagreed"), ram_disagreed, suspects=True)
