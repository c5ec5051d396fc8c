"""Unnumbered parts that the plant sent back."""

from collections.abc import Iterator
from itertools import pairwise

from station.lots._parts import Part
from station.lots._rule import Found, LotFacts, Rule
from station.model import Decision, say, term


def unasked_stand_ins(lot: LotFacts) -> Iterator[Found]:
    """Until a bench has heard of the plant's request, its next parts may be any others."""
    repeated = (part for part in lot.unusual if part.attempts[1:] and not part.last.serial)
    if parts := [part for part in repeated if _sent_back_from_afar(part, lot)]:
        text = say(
            "finding.stand_ins",
            "These were counted as retests of parts that the plant sent back. Were they really "
            "those parts?",
        )
        yield Found(text, parts)


def _sent_back_from_afar(part: Part, lot: LotFacts) -> bool:
    requests = ((lot.rulings.get(sent.id), again) for sent, again in pairwise(part.attempts))
    return any(
        request
        and request.event.decision is Decision.REMEASURE
        and (request.station != lot.history.station or request.event.origin)
        and not (request.heard and request.heard < again.number)
        for request, again in requests
    )


RULE = Rule("stand_ins", term("Measured in place of others"), unasked_stand_ins)
