"""Parts that QA sent back to the bench."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, Disposition, say, term


def awaiting(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts, numbered or not, whose retest the lot still waits for."""
    parts = [part for part in lot.unusual if part.disposition is Disposition.AWAITED]
    if parts:
        text = say(
            "finding.awaiting",
            "{count} {count:part is|parts are} still to be measured again.",
            count=len(parts),
        )
        yield Found(text, parts)


RULE = Rule(
    "awaiting_measurement",
    term("To be measured again"),
    awaiting,
    answers=(Answer.REJECT,),
    doubts=False,
    awaits=True,
    advice=term("The bench asks for them while the lot is in progress. Otherwise reject them."),
)
