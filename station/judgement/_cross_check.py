"""The frame's ram as a second gauge: what it says of the indicator, and what is learnt of it."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from station.judgement import _settling as settling
from station.judgement._paired_reading import CLOSE_MM, LEAST_PAIRS, PairedReading, is_coarse
from station.judgement._scale import is_off_scale
from station.model import CrossCheck
from station.standards import TENTH_MICROMETRE, round_to

_NARROWEST_MM, _WIDEST_MM = 0.0025, 0.010
# The ram's drift is followed over this many parts of one zero.
_FOLLOWED = 5


def learn_cross_check(
    pairs: Sequence[PairedReading], zero: str, *, has_served: bool = False
) -> CrossCheck | None:
    """From the last parts, oldest first, for the next one on that zero.

    None if the ram is coarse, or does not follow the parts closely enough to speak for them.
    One that `has_served` is not forgotten when the parts become too alike to show that.
    """
    if is_coarse([each.advance_mm for each in pairs]):
        return None
    if is_off_scale(pairs):
        return CrossCheck(band_mm=CLOSE_MM)
    if len(pairs) < LEAST_PAIRS:
        return None
    surprises = [abs(float(each)) for each in _surprises(pairs)]
    # A fault among the parts that we learn from must not widen the band.
    usual = [each for each in surprises if each <= max(_NARROWEST_MM, 5 * median(surprises))]
    scatter = math.sqrt(sum(each**2 for each in usual) / len(usual))
    # So few parts may understate the scatter; the factor falls to 4.5 as they grow.
    band = max(_NARROWEST_MM, scatter * (4 + 15 / len(usual) + 100 / len(usual) ** 2))
    if band > _WIDEST_MM or not (has_served or _is_astir(pairs, scatter)):
        return None
    return CrossCheck(
        band_mm=round_to(Decimal(band), TENTH_MICROMETRE), expected_mm=_expected(pairs, zero)
    )


def _is_astir(pairs: Sequence[PairedReading], scatter: float) -> bool:
    """A ram that stands still may be as steady, but does not explain what the indicator read."""
    apart = median(abs(each.difference_mm) for each in pairs)
    if 3 * apart <= median(abs(each.offset_mm) for each in pairs):
        return True
    if_still = _surprises([each._replace(advance_mm=Decimal(0)) for each in pairs])
    return median(abs(float(each)) for each in if_still) > max(0.001, 2 * scatter)


def has_followed(pairs: Sequence[PairedReading]) -> bool:
    """With too few parts for a cross-check: the ram followed each, some far from the zero."""
    close = all(abs(each.difference_mm) <= CLOSE_MM for each in pairs)
    return close and any(abs(each.offset_mm) >= 3 * CLOSE_MM for each in pairs)


def belied(pairs: Sequence[PairedReading], check: CrossCheck) -> list[str]:
    """The records, from before there was a cross-check, with which it would have disagreed."""
    raw = (each.difference_mm for each in pairs)
    surprises = zip(pairs, raw if is_off_scale(pairs) else _surprises(pairs), strict=True)
    return [each.record for each, surprise in surprises if abs(surprise) > check.band_mm]


def _surprises(pairs: Sequence[PairedReading]) -> Iterator[Decimal]:
    for place, each in enumerate(pairs):
        yield each.difference_mm - _expected(pairs[:place], each.zero)


def _expected(earlier: Sequence[PairedReading], zero: str) -> Decimal:
    """A frame warms up, and so its ram drifts from the zero more than the indicator does."""
    same = [each.difference_mm for each in earlier if each.zero == zero][-_FOLLOWED:]
    return settling.middle([*same, *[Decimal(0)] * (_FOLLOWED - len(same))])
