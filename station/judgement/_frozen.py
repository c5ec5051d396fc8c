"""How wrong a reading could be if the indicator froze, or its gateway stalled, during a stroke.

An old value is from earlier in the stroke, when the gap was wider. So it reads too high by what
the part had yet to deflect, or too low if it is from the overshoot.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from station.judgement import _settling as settling
from station.judgement._inputs import part_deflection_mm
from station.methods import Setup
from station.model import Bias, Load, Observation, Series, Stroke

UNBOUNDED_MM = Decimal("Infinity")
# What a bush creeps once the load is on: 0.002 mm, with a step for rounding.
_CREEP_MM = Decimal("0.003")
# Under this share of the load, a part has surely some way yet to deflect.
_BUILDING = Decimal("0.75")


class IfFrozen(NamedTuple):
    """The `bias` that a reading could have, and what its stroke shows for and against that."""

    bias: Bias
    stood_still: bool
    was_seen_deflecting: bool


def if_frozen(setup: Setup, load: Load, stroke: Stroke, series: Series, lag_ms: int) -> IfFrozen:
    """Goes by the force at the last moment when the indicator was seen to change."""
    value = settling.value_of(series, setup.rules)
    assert value is not None
    assert setup.checked
    band, readings = setup.rules.settle_band_mm, (*series.before, *series.held)
    is_other = [seen.mm is None or abs(seen.mm - value) > band for seen in readings]
    first_same = max((place for place, other in enumerate(is_other, 1) if other), default=0)
    earlier, standing_since = readings[:first_same], readings[first_same]
    known = part_deflection_mm(setup)
    if known is None:  # The whole tolerance stands in for it.
        deflection = setup.checked.limit_offsets[-1] - setup.checked.limit_offsets[0]
    else:
        deflection = known / setup.checked.gain
    overshoot = max(Decimal(0), stroke.peak_force_n / load.force_n - 1)
    share = min(Decimal(1), _force_before(earlier, lag_ms, stroke) / load.force_n)
    low, high = -overshoot * deflection, (1 - share) * deflection + _CREEP_MM
    last_other = earlier[-1].mm if earlier else None
    deflected = last_other is not None and low - _CREEP_MM <= last_other - value <= high
    # A gateway that has no value may answer nought.
    is_a_blank = value == 0 and not deflected
    stood_still = is_a_blank or bool(known and _load_built_after(standing_since, stroke, load))
    bias = Bias(low, UNBOUNDED_MM if stood_still and not deflected else high)
    return IfFrozen(bias, stood_still, was_seen_deflecting=deflected and not stood_still)


def _force_before(earlier: Sequence[Observation], lag_ms: int, stroke: Stroke) -> Decimal:
    """The force when the last of these readings was taken, had it been as old as any can be."""
    taken_ms = earlier[-1].asked_ms - lag_ms if earlier else 0
    forces = [sample.force_n for sample in stroke.trace if sample.ms <= taken_ms]
    return max(forces, default=Decimal(0))


def _load_built_after(seen: Observation, stroke: Stroke, load: Load) -> bool:
    rising = takewhile(lambda sample: not sample.holding, stroke.trace)
    later = (each.force_n for each in rising if each.ms >= seen.answered_ms)
    return any(force < _BUILDING * load.force_n for force in later)
