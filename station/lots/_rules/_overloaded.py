"""Parts that took too high a load."""

from collections.abc import Iterator

from station.lots._history import Measurement
from station.lots._parts import OVERLOAD, Part, decision_on
from station.lots._rule import Found, Lot, Rule
from station.model import Answer, Decision, say, term


def overloaded(lot: Lot) -> Iterator[Found]:
    """A part that was crushed may measure well afterwards, and measuring again mends nothing."""
    for part in lot.unusual:
        for stroke in (each for each in part.attempts if each.shows(*OVERLOAD)):
            if stroke.serial and decision_on(stroke, lot.rulings) is not Decision.VOID:
                text = say("finding", "Took too high a load, and may be deformed.")
                touched = [part] if part.last.judged else []
            else:
                text = say("finding", "Came next after an overload, and may be the same part.")
                touched = [] if stroke.serial else _next_unnumbered(lot, part, stroke)
            if touched:
                yield Found(text, touched, stroke.id, stroke.number, record=stroke.id)


def _next_unnumbered(lot: Lot, part: Part, stroke: Measurement) -> list[Part]:
    later = (each for each in lot.by_recipe[part.recipe] if each.last.number > stroke.number)
    unnumbered = [each for each in later if each.last.judged and not each.last.serial]
    if part.last.judged:  # QA sent it back, and it was measured again.
        return [part]
    return sorted(unnumbered, key=lambda each: each.last.number)[:1]


RULE = Rule(
    "overloaded", term("Overloaded"), overloaded, (Answer.REJECT, Answer.ACCEPT), concedes=True
)
