"""Unnumbered parts that the plant sent back."""

from collections.abc import Iterator
from itertools import pairwise

from station.lots._parts import Part
from station.lots._rule import Found, LotFacts, Rule
from station.model import Decision, say, term


def unasked_stand_ins(lot: LotFacts) -> Iterator[Found]:
    """Finds the retests counted before the bench had the plant's request: they may be any parts."""
    repeated = (part for part in lot.unusual if len(part.attempts) > 1 and not part.last.serial)
    parts = [part for part in repeated if _retested_unasked(part, lot)]
    if parts:
        text = say(
            "finding.stand_ins",
            "These were counted as retests of parts that the plant sent back. Were they really "
            "those parts?",
        )
        yield Found(text, parts)


def _retested_unasked(part: Part, lot: LotFacts) -> bool:
    for sent_back, retest in pairwise(part.attempts):
        request = lot.rulings.get(sent_back.id)
        if request and request.event.decision is Decision.REMEASURE:
            from_plant = request.station != lot.history.station or request.event.origin
            heard_in_time = request.heard and request.heard < retest.number
            if from_plant and not heard_in_time:
                return True
    return False


RULE = Rule("stand_ins", term("Measured in place of others"), unasked_stand_ins)
