"""Whether the indicator goes as far as the ram does: within a stroke, and from piece to piece."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from station.judgement._paired_reading import (
    CLOSE_MM,
    COARSE_MM,
    MOST_PAIRS,
    PairedReading,
    is_coarse,
    is_steady,
)
from station.model import INCH_MM, Landmark, Observation, Sample, Series, Zero

# No lever between ram and block makes an indicator this much slower than the ram.
_SLOWEST = Decimal("0.15")
_TELLING_TRAVEL_MM = Decimal("0.3")
# Between two pieces a frame does not warm up by this much, nor do rounding and warmth differ so.
_LARGE_STEP_MM, _UNMATCHED_MM = Decimal("0.012"), Decimal("0.010")
_TELLING_STEP_MM, _LEAST_STEPS, _OFF_SCALE = 0.006, 4, 0.1


def landmark_for(pairs: Sequence[PairedReading], zero: Zero) -> Landmark | None:
    """None if the ram did not even repeat itself on the master."""
    if not is_steady(zero):
        return None
    # An indicator that has only ever shown the zero is no measure of how far the ram strays.
    if not any(each.offset_mm for each in pairs):
        return Landmark(band_mm=_UNMATCHED_MM)
    strays = _rms([indicator - ram for indicator, ram in _steps(pairs)])
    band, last = max(_UNMATCHED_MM, round(Decimal(8 * strays), 3)), pairs[-1]
    if last.zero != zero.record:
        return Landmark(band_mm=band)
    return Landmark(band_mm=band, offset_mm=last.offset_mm, advance_mm=last.advance_mm)


def large_step(
    seen: PairedReading, since: Landmark, trace: Sequence[Sample]
) -> tuple[Decimal, Decimal] | None:
    """By the indicator and by the ram. A ram that says nothing of the part makes no such step."""
    by_ram = since.advance_mm - seen.advance_mm
    if abs(by_ram) < _LARGE_STEP_MM or is_coarse(
        [seen.advance_mm, *(s.position_mm for s in trace)]
    ):
        return None
    return seen.offset_mm - since.offset_mm, by_ram


def is_off_scale(pairs: Sequence[PairedReading]) -> bool:
    """Whether the indicator keeps in step with the ram, but at another rate; or does not stir."""
    steps = [step for step in _steps(pairs) if abs(step[1]) >= _TELLING_STEP_MM]
    if len(steps) < _LEAST_STEPS or not all(each.steady for each in pairs):
        return False
    rate = sum(indicator * ram for indicator, ram in steps) / sum(ram**2 for _, ram in steps)
    usual = median(indicator / ram for indicator, ram in steps)
    if min(abs(rate - 1), abs(usual - 1)) < _OFF_SCALE:
        return False
    # Parts that are all alike, under a ram that merely wanders, also give a rate of nought.
    if abs(rate) < _OFF_SCALE and any(abs(each.offset_mm) > CLOSE_MM for each in pairs):
        return False
    left = [indicator - rate * ram for indicator, ram in steps]
    apart = _rms([indicator - ram for indicator, ram in steps])
    return max(map(abs, left)) <= CLOSE_MM and apart >= max(0.002, 3 * _rms(left))


def _steps(pairs: Sequence[PairedReading]) -> Iterator[tuple[float, float]]:
    """How much larger each piece seemed than the last, by each gauge. Slow drift drops out."""
    for last, each in zip((None, *pairs), pairs, strict=False):
        if last is None and len(pairs) >= MOST_PAIRS:
            continue  # The one before it may be forgotten.
        offset, advance = (
            (last.offset_mm, last.advance_mm) if last and last.zero == each.zero else (0, 0)
        )
        yield float(each.offset_mm - offset), float(advance - each.advance_mm)


def _rms(values: Sequence[float]) -> float:
    return math.sqrt(sum(each**2 for each in values) / len(values))


def wrong_scale(series: Series, held: Decimal, trace: Sequence[Sample]) -> Decimal | None:
    """How far the indicator goes for each mm of the ram, if this stroke shows that to be wrong."""
    if not (trace and series.before) or (at_rest := series.before[0].mm) is None:
        return _slower_than_the_ram(series.before, held, trace)
    # An open frame may be beyond the plunger's reach, so a short travel alone proves nothing.
    if (ram := trace[-1].position_mm - trace[0].position_mm) >= _TELLING_TRAVEL_MM:
        share = (at_rest - held) / ram
        if trace[0].force_n < trace[-1].force_n / 10 and abs(share * INCH_MM - 1) < Decimal("0.03"):
            return share
    moved = [each for each in series.before if each.mm is not None and _has_left(each.mm, at_rest)]
    return _slower_than_the_ram(moved, held, trace)


def _has_left(reading: Decimal, at_rest: Decimal) -> bool:
    return abs(reading - at_rest) > COARSE_MM


def _slower_than_the_ram(
    approach: Sequence[Observation], held: Decimal, trace: Sequence[Sample]
) -> Decimal | None:
    """A reading that lags only seems farther from the held one, so lag raises no false alarm."""
    shares = []
    for seen in approach:
        then = next((each for each in trace if each.ms >= seen.answered_ms), None)
        left = trace[-1].position_mm - then.position_mm if then else 0
        if seen.mm is not None and left >= _TELLING_TRAVEL_MM:
            shares.append((seen.mm - held) / left)
    return max(shares) if shares and 0 < max(shares) < _SLOWEST else None


def reads_in_inches(pair: PairedReading, ram_at_zero: Decimal, step: Decimal) -> bool:
    """Between master and part, the indicator moved by a 25th of what the ram did."""
    advance = pair.advance_mm
    telling = abs(advance) >= COARSE_MM and not is_coarse([advance, ram_at_zero])
    return telling and abs(pair.offset_mm + advance / INCH_MM) <= 2 * step < abs(advance) / 10
