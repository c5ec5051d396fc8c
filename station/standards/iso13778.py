"""Selective assembly of thin-walled half bearings (ISO 13778)."""

from decimal import Decimal
from typing import NamedTuple


class Range(NamedTuple):
    least: Decimal
    most: Decimal


def difference(housing: Range, journal: Range) -> Range:
    """D_H - D_J: the room that the two shells and the oil share."""
    return Range(housing.least - journal.most, housing.most - journal.least)


def clearance(room: Range, upper: Range, lower: Range, *growths: Range) -> Range:
    """The diametral clearance (3.1), with housing swell and thermal expansion (clause 4)."""
    return Range(
        room.least - (upper.most + lower.most) + sum(growth.least for growth in growths),
        room.most - (upper.least + lower.least) + sum(growth.most for growth in growths),
    )
