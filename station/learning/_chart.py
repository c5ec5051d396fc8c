"""What the readings of a check standard say: its value, and whether it is in control. No I/O."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from statistics import fmean, mean, variance
from typing import NamedTuple

from station.methods import Checked
from station.model import Flag, Outcome, Record, Version, trimmed

# A value is established from two rounds, each of so many insertions on a zero of its own.
INSERTIONS, ROUNDS = 3, 2
# The rounds, and their zeros, must agree within so many sigmas of an insertion, or the floor.
_AGREEMENT_SIGMAS, _ZEROS_SIGMAS, _LEAST_AGREEMENT_MM = 3, 2, 0.002
_OUTS_TO_STOP = _PASSES_TO_GO_ON = 2


class Established(NamedTuple):
    value_mm: Decimal
    records: Sequence[Record]

    @property
    def recipe(self) -> Version:
        return self.records[-1].cycle.job.recipe


class Control(NamedTuple):
    """`outs` are the last readings in a row that were out. After a stop, passes are `owed`."""

    outs: int = 0
    owed: int = 0

    @property
    def is_stopped(self) -> bool:
        return self.owed == _PASSES_TO_GO_ON


def control_after(verifications: Sequence[Record]) -> Control:
    """One reading out means clean and repeat. Two mean stop, until two in a row are in again."""
    outs = owed = 0
    for record in verifications:
        if record.verdict.outcome is Outcome.PASS:
            outs, owed = 0, max(0, owed - 1)
        else:
            outs += 1
            owed = _PASSES_TO_GO_ON if owed or outs >= _OUTS_TO_STOP else 0
    return Control(outs, owed)


def rounds_of(verifications: Sequence[Record]) -> list[list[Record]]:
    """The readings towards a value, by the zero that they were taken on."""
    readings = (each for each in verifications if Flag.ESTABLISHING in each.flags)
    return [list(run) for _, run in groupby(readings, lambda each: each.cycle.zero)]


def established(verifications: Sequence[Record], checked: Checked) -> Established | None:
    """The value from the last two whole rounds. None if they differ, as with dirt on one zero."""
    rounds = [each for each in rounds_of(verifications) if len(each) >= INSERTIONS][-ROUNDS:]
    records = [record for each in rounds for record in each]
    if len(rounds) < ROUNDS or len({record.cycle.job.recipe for record in records}) > 1:
        return None
    first, second = ([float(record.value) for record in each] for each in rounds)
    sigma = math.sqrt((variance(first) + variance(second)) / 2)
    allowed = float(checked.allowed_uncertainty_mm)
    agreement = max(_LEAST_AGREEMENT_MM, min(_AGREEMENT_SIGMAS * sigma, allowed))
    if sigma > max(_LEAST_AGREEMENT_MM, allowed / 2):
        return None  # These cannot all have been of one piece.
    if round(abs(fmean(first) - fmean(second)), 6) > agreement:
        return None
    # Scatter may hide dirt from the rounds' means. Their zeros, on the steadier master, show it.
    zeros_agreement = max(_LEAST_AGREEMENT_MM, _ZEROS_SIGMAS * sigma)
    if _zeros_differ_mm(records[0], records[-1], checked) > zeros_agreement:
        return None
    return Established(trimmed(mean(record.value for record in records)), records)


def _zeros_differ_mm(first: Record, last: Record, checked: Checked) -> float:
    one, other = first.cycle.zero, last.cycle.zero
    if not (one and other):
        return math.inf
    move = max(abs(mm - other.readings[gauge]) for gauge, mm in one.readings.items())
    return float(move * abs(checked.gain))
