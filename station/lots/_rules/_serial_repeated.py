"""Two parts under one serial number, where nobody was asked: by a program, or by release 0.2.0."""

from collections.abc import Iterator

from station.lots._parts import Part, decision_on
from station.lots._rule import Found, LotFacts, Rule
from station.model import Decision, Flag, say, term

# No rig may be this uncertain, by ISO 12307-1.
_REPEATS_WITHIN_MM = 0.010
_MOST_TOLD = 10


def serial_repeated(lot: LotFacts) -> Iterator[Found]:
    """Finds two passes far apart: the number may have been left unchanged for the next part."""
    untold = (part for part in lot.unusual if not part.last.shows(Flag.SAME_PART))
    parts = [p for p in untold if p.last.outcome == "pass" and _read_otherwise_before(p, lot)]
    if parts:
        text = say(
            "finding.serial_repeated_values",
            "Passed twice, with values far apart. Was it another part? {values}",
            values="; ".join(map(_values_of, parts[:_MOST_TOLD])),
        )
        yield Found(text, parts)


def _values_of(part: Part) -> str:
    values = (f"{each.value:g}" for each in part.attempts if each.value is not None)
    return f"{part.last.serial}: {' → '.join(values)}"


def _read_otherwise_before(part: Part, lot: LotFacts) -> bool:
    """Compares only since the zero last moved, because a new zero rightly gives another value."""
    last = part.last
    moves = (zero.number for zero in lot.history.zeros if zero.drifted)
    since = max((number for number in moves if number < last.number), default=0)
    return any(
        abs((each.value or 0) - (last.value or 0)) > _REPEATS_WITHIN_MM
        and decision_on(each, lot.rulings) not in (Decision.REMEASURE, Decision.VOID)
        for each in part.attempts
        if each.outcome == "pass" and since < each.number < last.number
    )


RULE = Rule("serial_repeated", term("Serial number repeated"), serial_repeated)
