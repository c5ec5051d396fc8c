"""The frame's ram as a second gauge. `station.learning` says what to expect of it."""

import math
from collections.abc import Iterable
from decimal import Decimal

from station.model import CrossCheck, Cycle, Rules
from station.standards import TENTH_MICROMETRE

# A ram with steps of this or more adds its step to the band. A finer one's is in its scatter.
COARSE_RAM_MM = Decimal("0.005")


def step_of(lengths: Iterable[Decimal]) -> Decimal:
    """The largest step of which all are multiples."""
    return math.gcd(*(int(each / TENTH_MICROMETRE) for each in lengths)) * TENTH_MICROMETRE


def cross_check_of(cycle: Cycle, rules: Rules, positions: Iterable[Decimal]) -> CrossCheck | None:
    """The check for a stroke with these positions. None if the ram says nothing."""
    if rules.ram_agreement_mm:
        return CrossCheck(band_mm=rules.ram_agreement_mm, step_mm=step_of(positions))
    learnt = cycle.witness
    step = step_of([learnt.step_mm, *positions]) if learnt else None
    if not (learnt and step):
        return None
    band = learnt.band_mm + (step if step >= COARSE_RAM_MM else 0)
    return CrossCheck(band_mm=band, expected_mm=learnt.expected_mm, step_mm=step)
