"""How far a part's readings are from changing its verdict."""

from collections.abc import Iterable
from decimal import Decimal

from station.methods import Setup
from station.model import Characteristic, Room, trimmed

# On a side that has no limit.
_ENDLESS_MM = Decimal(1000)
# Grades are a few micrometres wide, so a larger error gives a shell the wrong one.
_WITHIN_A_GRADE_MM = Decimal("0.002")


def room_of(setup: Setup, found: Iterable[Characteristic], *, graded: bool = False) -> Room | None:
    """None if no error of a gauge's zero could change the outcome."""
    below = above = _WITHIN_A_GRADE_MM if graded else _ENDLESS_MM
    for each in found:
        gain = setup.gains.get(each.name)
        if gain is None:
            if each.fails:
                return None
            continue
        to_lower = _ENDLESS_MM if each.lower is None else each.value - each.lower
        to_upper = _ENDLESS_MM if each.upper is None else each.upper - each.value
        if gain.along:
            below, above = min(below, to_lower / gain.along), min(above, to_upper / gain.along)
        if gain.against:
            below, above = min(below, to_upper / gain.against), min(above, to_lower / gain.against)
    return Room(trimmed(below), trimmed(above)) if setup.gains else None
