"""How much a bench scatters from one insertion to the next. No I/O.

It is taken from successive differences, as on a chart of individuals, so that neither a lasting
error nor a wrong stated value can pass for scatter. Faults must not widen the limits that are to
find the next one, so the largest third of the differences is left out.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import fmean

from station.methods import Checked
from station.model import Cycle, Outcome, Record, Scatter, trimmed
from station.statistics import student_t

# That of a control chart with limits at three sigmas.
_FALSE_ALARMS = 0.0027
_LEAST_DIFFERENCES = 5
# Successive differences share their readings, so each is worth about this many degrees of freedom.
_FREEDOM_OF_A_DIFFERENCE = 2 / 3
# The smaller two thirds of normal values have a root mean square of 0.53 sigmas. Dividing by a
# little more keeps the estimate on the low side, where more differences count as errors.
_KEPT_SHARE, _RMS_OF_THE_KEPT = 2 / 3, 0.6
# A difference beyond so many sigmas, and beyond what rounding gives, was a fault.
_FAULT_SIGMAS, _ROUNDING_MM = 5, 0.0015
# A part seats less surely than a master, but scatters by no more than this many times the zeros.
_MOST_RATIO = 2


def scatter_of_standard(verifications: Sequence[Record], checked: Checked) -> Scatter:
    """From the readings that were in control, oldest first."""
    in_control = [each for each in verifications if each.verdict.outcome is Outcome.PASS]
    differences = [
        float((_deviation(later) - _deviation(earlier)) / checked.gain) / math.sqrt(2)
        for earlier, later in pairwise(in_control)
        if _are_comparable(earlier.cycle, later.cycle)
    ]
    if len(differences) < _LEAST_DIFFERENCES:
        return Scatter()
    sigma = _sigma_mm(differences)
    most = max(_FAULT_SIGMAS * float(sigma), _ROUNDING_MM)
    usual = [each for each in differences if abs(each) <= most]
    widest = student_t(_FALSE_ALARMS, round(_FREEDOM_OF_A_DIFFERENCE * len(usual))) * _rms(usual)
    # From few differences it may well be too high, so about one standard error is taken off.
    surely = sigma * Decimal(1 - 1 / math.sqrt(len(differences)))
    return Scatter(trimmed(surely), trimmed(Decimal(widest)))


def scatter_of_bench(by_standard: Scatter, by_zeros: Scatter | None) -> Scatter:
    """A check standard shows it best, but errors that stay in control pass for scatter there.

    Zeros that agree well then show that the bench is finer than that.
    """
    if by_standard.widest_mm is None or by_zeros is None:
        return by_zeros or by_standard
    return by_standard._replace(sigma_mm=min(by_standard.sigma_mm, _MOST_RATIO * by_zeros.sigma_mm))


def scatter_of_zeros(zeros: Sequence[Record], checked: Checked) -> Scatter | None:
    """None while there are too few. A real move is left out."""
    most = checked.allowed_uncertainty_mm / abs(checked.gain)
    drifts = (each.found("drift") for each in zeros if each.cycle.unbroken)
    differences = [float(drift.value) for drift in drifts if drift and abs(drift.value) <= most]
    return Scatter(_sigma_mm(differences)) if len(differences) >= _LEAST_DIFFERENCES else None


def _are_comparable(earlier: Cycle, later: Cycle) -> bool:
    """Until the value is known, nothing shows that two zeros were both sound."""
    if earlier.reference_mm is None or later.reference_mm is None:
        return earlier.reference_mm == later.reference_mm and earlier.zero == later.zero
    return True


def _deviation(record: Record) -> Decimal:
    return record.value - (record.cycle.reference_mm or 0)


def _sigma_mm(differences: Sequence[float]) -> Decimal:
    kept = sorted(differences, key=abs)[: math.ceil(_KEPT_SHARE * len(differences))]
    return trimmed(Decimal(_rms(kept) / _RMS_OF_THE_KEPT))


def _rms(values: Sequence[float]) -> float:
    return math.sqrt(fmean(value**2 for value in values))
