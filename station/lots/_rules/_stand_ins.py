"""Unnumbered parts that the plant sent back."""

from collections.abc import Iterator

from station.lots._parts import Part
from station.lots._rule import Found, Lot, Rule
from station.model import Decision, say, term


def unasked_stand_ins(lot: Lot) -> Iterator[Found]:
    """A bench does not hear of the plant's request, so its next parts may be any others."""
    repeated = (part for part in lot.unusual if part.attempts[1:] and not part.last.serial)
    if parts := [part for part in repeated if _sent_back_from_afar(part, lot)]:
        text = say(
            "finding",
            "These stand for parts that the plant sent back. Were they really those parts?",
        )
        yield Found(text, parts)


def _sent_back_from_afar(part: Part, lot: Lot) -> bool:
    requests = (lot.rulings[each.id] for each in part.attempts[:-1] if each.id in lot.rulings)
    return any(
        request.event.decision is Decision.REMEASURE and request.station != lot.history.station
        for request in requests
    )


RULE = Rule("stand_ins", term("Measured in place of others"), unasked_stand_ins)
