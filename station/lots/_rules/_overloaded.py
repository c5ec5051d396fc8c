"""Parts that took too high a load."""

import math
from collections.abc import Iterator

from station.lots._history import Measurement
from station.lots._parts import OVERLOAD, Part, decision_on
from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, Decision, say, term


def overloaded(lot: LotFacts) -> Iterator[Found]:
    """Finds parts that may be deformed. They can still measure well, so a retest proves nothing."""
    for part in lot.unusual:
        for stroke in (each for each in part.attempts if each.shows(*OVERLOAD)):
            if stroke.serial and decision_on(stroke, lot.rulings) is not Decision.VOID:
                text = say("finding.overloaded", "Took too high a load, and may be deformed.")
                touched = [part] if part.last.judged else []
            else:
                text = say(
                    "finding.after_overload",
                    "Came next after an overload, and may be the same part.",
                )
                touched = [] if stroke.serial else _next_unnumbered(lot, part, stroke)
            if touched:
                yield Found(text, touched, stroke.id, stroke.number, record=stroke.id)


def _next_unnumbered(lot: LotFacts, part: Part, stroke: Measurement) -> list[Part]:
    """The next part judged. After a call to retest, any later one too: retests have no order."""
    parts = [p for p in lot.by_recipe[part.recipe] if p.last.judged and not p.last.serial]
    later = (m for p in parts for m in p.attempts if m.judged and m.number > stroke.number)
    suspects = [stroke, *sorted(later)[:1]]
    asked = (m for m in suspects if decision_on(m, lot.rulings) is Decision.REMEASURE)
    since = min((lot.rulings[each.id].number for each in asked), default=math.inf)
    return [p for p in parts if p.last in suspects or p.last.number > since]


RULE = Rule(
    "overloaded", term("Overloaded"), overloaded, (Answer.REJECT, Answer.ACCEPT), concedes=True
)
