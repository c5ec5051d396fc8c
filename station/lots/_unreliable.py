"""A reference was unreliable over an interval: which parts does that touch?"""

import math
from collections.abc import Iterable
from typing import Any

from station.lots._parts import Part
from station.model import Bias


def touched(
    parts: Iterable[Part], *, after: float = 0, before: float = math.inf, bias: Bias | None = None
) -> list[Part]:
    """The parts that were measured between these two entries of the journal.

    If the reference's `bias` is known, only those whose verdict it could change.
    """
    within = (part for part in parts if after < part.last.number < before)
    return [part for part in within if bias is None or could_change(part.last, bias)]


def could_change(measured: Any, bias: Bias) -> bool:
    """Whether the bias could carry this measurement, or this row of records, past a limit."""
    passed, below, above = measured.outcome == "pass", measured.room_below, measured.room_above
    if below is None or not any(bias):
        # A pass from before release 0.3 has no stored distance to its limits.
        return passed and any(bias)
    may_be_lower_by, may_be_higher_by = float(bias.high_mm), -float(bias.low_mm)
    if passed:
        return bool(may_be_lower_by > below or may_be_higher_by > above)
    return bool(below + above >= 0 and may_be_lower_by >= -above and may_be_higher_by >= -below)
