"""When readings count as settled. The sequencer and the judgement ask the same functions."""

from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal
from statistics import median_low

from station.model import Load, Observation, Rules, Sample, Series


def window(held: Sequence[Observation], rules: Rules) -> Sequence[Observation]:
    """The last readings: the ones that count."""
    return held[-rules.settle_readings :]


def span_ms(readings: Sequence[Observation]) -> int:
    return readings[-1].asked_ms - readings[0].asked_ms if readings else 0


def lengths(observations: Sequence[Observation]) -> list[Decimal]:
    return [seen.mm for seen in observations if seen.mm is not None]


def spread(values: Sequence[Decimal]) -> Decimal:
    return max(values) - min(values)


def middle(values: Sequence[Decimal]) -> Decimal:
    """The lower median: always a value that was really read, so no digit is invented."""
    return median_low(values)


def is_steady(held: Sequence[Observation], rules: Rules) -> bool:
    values = lengths(window(held, rules))
    return len(values) == rules.settle_readings and spread(values) <= rules.settle_band_mm


def value_of(series: Series, rules: Rules) -> Decimal | None:
    """The reading that counts, if there is one."""
    values = lengths(window(series.held, rules))
    at_rest = series.typed or series.pressed or is_steady(series.held, rules)
    return middle(values) if values and at_rest else None


def samples_around(trace: Sequence[Sample], readings: Sequence[Observation]) -> Sequence[Sample]:
    """From the last sample before the readings to the first after; empty if either is missing."""
    first = bisect_right(trace, readings[0].asked_ms, key=lambda sample: sample.ms) - 1
    later = (i for i in range(first + 1, len(trace)) if trace[i].ms >= readings[-1].answered_ms)
    last = next(later, None)
    return () if first < 0 or last is None else trace[first : last + 1]


def is_held(samples: Sequence[Sample], load: Load) -> bool:
    lowest, highest = load.band_n
    return bool(samples) and all(s.holding and lowest <= s.force_n <= highest for s in samples)


def has_moved(reading: Decimal | None, held: Decimal, rules: Rules) -> bool:
    """Whether a reading is clear of the measuring position; beyond the range, it is."""
    return reading is None or abs(reading - held) >= rules.least_travel_mm
