"""What to expect of the ram, from the last strokes. No I/O.

The indicator and the ram should differ by nothing. As the frame warms, they part slowly: a level
filter follows that, and a prediction interval around the level is the band for the next part.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from statistics import fmean

from station.judgement import COARSE_RAM_MM, step_of
from station.model import CrossCheck, Kind, Outcome, Record, Rules, Zero, trimmed
from station.statistics import student_t

# A surprise is how far a stroke is from the level, and this share of it goes into the level. The
# level then lags a warming frame by a part and a half, and adds a tenth to the scatter.
_GAIN = 0.4
# Of sound parts, the share that the band refuses.
_FALSE_ALARMS = 1e-4
# The floor is what the rounding of two gauges, each read twice, can explain. The ceiling is the
# greatest uncertainty that ISO 12307-1 allows any rig, and is the band until more is known.
_NARROWEST_MM, _WIDEST_MM = 0.003, 0.010
# A ram whose strokes on the master spread by more than this would leave even the widest band.
_UNSTEADY_MM = 0.003


def teaches_the_ram(record: Record) -> bool:
    """A stroke with no verdict, or a check standard that is out, may have had any fault."""
    is_out = record.cycle.kind is Kind.VERIFICATION and record.verdict.outcome is Outcome.FAIL
    return record.verdict.outcome.judged and not is_out


def cross_check(recent: Sequence[Record], zero: Zero | None, rules: Rules) -> CrossCheck | None:
    """For the next stroke on this zero. `recent` are oldest first. None if the ram cannot serve."""
    if not (zero and rules.ram_witness and _is_steady(recent, zero)):
        return None
    level, surprises = _filtered(recent)
    band = _WIDEST_MM
    if surprises:
        scatter = math.sqrt(fmean(each**2 for each in surprises))
        band = student_t(_FALSE_ALARMS, len(surprises)) * scatter
    # A few surprises of exactly nought are luck, and no proof of a perfect ram.
    floor = max(_NARROWEST_MM, _WIDEST_MM / max(1, len(surprises)))
    return CrossCheck(
        band_mm=trimmed(Decimal(min(max(floor, band), _WIDEST_MM))),
        expected_mm=trimmed(Decimal(level)),
        step_mm=step_of(each.verdict.ram.step_mm for each in recent if each.verdict.ram),
    )


def ram_drift_mm(recent: Sequence[Record], zero: Zero) -> Decimal | None:
    """How far the indicator had left the ram by the last part on this zero, if the ram knows."""
    on_it = [each for each in recent if each.cycle.zero == zero and not each.verdict.zero]
    readings = [each.verdict.ram for each in on_it if each.verdict.ram]
    if not readings or len(readings) < len(on_it) or readings[-1].step_mm >= COARSE_RAM_MM:
        return None
    level, _ = _filtered(recent[: recent.index(on_it[-1]) + 1])
    return max(trimmed(Decimal(level)), readings[-1].difference_mm, key=abs)


def _filtered(recent: Sequence[Record]) -> tuple[float, list[float]]:
    """The level after the last record, and by how much each stroke missed the level before it."""
    level: float | None = None
    surprises = []
    for verdict in (record.verdict for record in recent):
        if verdict.zero:
            level = 0.0
        elif verdict.ram and level is None:  # Its zero is too long ago to be among them.
            level = float(verdict.ram.difference_mm)
        elif verdict.ram and level is not None:
            surprises.append(float(verdict.ram.difference_mm) - level)
            level += _GAIN * surprises[-1]
    return level or 0.0, surprises


def _is_steady(recent: Sequence[Record], zero: Zero) -> bool:
    """Goes by the master alone, so that a faulty indicator cannot discredit the ram."""
    earlier = (record.verdict.zero for record in recent if record.id != zero.record)
    spreads = [each.ram_spread_mm for each in (*earlier, zero) if each and each.place]
    known = [float(spread) for spread in spreads if spread is not None]
    return bool(zero.place and known) and fmean(known) <= _UNSTEADY_MM
