"""Two parts that came with one serial number."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Flag, say, term


def serial_shared(lot: LotFacts) -> Iterator[Found]:
    """Finds the passes that the operator said were of another part than the number's first."""
    passed = (part for part in lot.unusual if part.last.outcome == "pass")
    parts = [part for part in passed if any(x.shows(Flag.OTHER_PART) for x in part.attempts)]
    if parts:
        text = say("finding.serial_shared", "Came with the serial number of another part.")
        yield Found(text, parts)


RULE = Rule(
    "serial_shared",
    term("One number on two parts"),
    serial_shared,
    advice=term("Let the verdicts stand once the two parts are marked apart."),
)
