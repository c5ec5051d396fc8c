"""Sampling by attributes: the single plans of ISO 2859-1, and zero-defect plans."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from enum import StrEnum
from typing import Literal, NamedTuple

Level = Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"]

_AQLS = "0.010 0.015 0.025 0.040 0.065 0.10 0.15 0.25 0.40 0.65 1.0 1.5 2.5 4.0 6.5 10"
AQLS = tuple(map(Decimal, _AQLS.split()))
# Sample size code letters: one for each range of lot sizes.
_LOTS_UP_TO = (8, 15, 25, 50, 90, 150, 280, 500, 1200, 3200, 10_000, 35_000, 150_000, 500_000)
_CODE_LETTERS: dict[Level, str] = {
    "S-1": "AAAABBBBCCCCDDD",
    "S-2": "AAABBBCCCDDDEEE",
    "S-3": "AABBCCDDEEFFGGH",
    "S-4": "AABCCDEEFGGHJJK",
    "I": "AABCCDEFGHJKLMN",
    "II": "ABCDEFGHJKLMNPQ",
    "III": "BCDEFGHJKLMNPQR",
}
_ROWS = "ABCDEFGHJKLMNPQRS"
_SAMPLES = (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150)
# Tables 2-A and 2-B run in diagonals: Ac depends on row plus column. Other cells are arrows.
_NORMAL = {14: 0, 17: 1, 18: 2, 19: 3, 20: 5, 21: 7, 22: 10, 23: 14, 24: 21}
_TIGHTENED = {15: 0, 18: 1, 19: 2, 20: 3, 21: 5, 22: 8, 23: 12, 24: 18}
_LAST_DIAGONAL = 24
# A product of fractions may miss an exact tie in its last digit.
_TIE = Decimal("1e-20")
_SWITCH_AFTER = 5  # Lots, by the switching rules of 9.3 and 9.4.


class SamplePlan(NamedTuple):
    """The lot is accepted with up to `accept` bad parts among `sample`."""

    sample: int
    accept: int

    @property
    def reject(self) -> int:
        return self.accept + 1


class Severity(StrEnum):
    NORMAL = "normal"
    TIGHTENED = "tightened"
    STOPPED = "stopped"


def code_letter(quantity: int, level: Level) -> str:
    return _CODE_LETTERS[level][bisect_left(_LOTS_UP_TO, quantity)]


def single_plan(
    quantity: int, aql: Decimal, level: Level = "II", *, tightened: bool = False
) -> SamplePlan:
    """A sample as large as the lot means every part."""
    row, column = _ROWS.index(code_letter(quantity, level)), AQLS.index(aql)
    table = _TIGHTENED if tightened else _NORMAL
    step = _arrow(row, row + column, tightened=tightened)
    # Follow the arrow to a cell with a plan. Tightened inspection has no sample of two.
    while row + column not in table or (tightened and row == 0):
        row += step
    return SamplePlan(min(_SAMPLES[row], quantity), table[row + column])


def _arrow(row: int, diagonal: int, *, tightened: bool) -> int:
    """1 for down the table, to larger samples, and -1 for up."""
    if _ROWS[row] == "A":
        return 1
    if _ROWS[row] == "R":
        return 1 if tightened and diagonal == 17 else -1
    return -1 if diagonal > _LAST_DIAGONAL or (diagonal == 15 and not tightened) else 1


def zero_defect_plan(quantity: int, limiting_percent: Decimal, risk_percent: Decimal) -> SamplePlan:
    """The smallest sample that passes a lot at the limiting quality with at most that risk."""
    bad = int((quantity * limiting_percent / 100).to_integral_value(ROUND_CEILING))
    sample, unnoticed = 0, Decimal(1)
    while unnoticed > risk_percent / 100 + _TIE:
        unnoticed *= Decimal(quantity - bad - sample) / (quantity - sample)
        sample += 1
    return SamplePlan(sample, 0)


def next_severity(severity: Severity, accepted: Sequence[bool]) -> Severity:
    """Clause 9.3 and 9.4, over the first submissions since this severity began, oldest first."""
    recent = accepted[-_SWITCH_AFTER:]
    if severity is Severity.NORMAL:
        return Severity.TIGHTENED if recent.count(False) >= 2 else severity
    if accepted.count(False) >= _SWITCH_AFTER:
        return Severity.STOPPED
    return Severity.NORMAL if recent.count(True) == _SWITCH_AFTER else severity
