"""The range in which a typed value is expected. One outside it is probably a typing error."""

from collections.abc import Sequence
from decimal import Decimal

from station.judgement._ram import cross_check_of
from station.methods import Setup
from station.model import AskValue, Cycle, Kind, Rules, Sample, UnderLoad

# Beyond a limit: by this many tolerances, or where there is only one, by this factor.
_TOLERANCES, _FACTOR = 3, 3
_OFF_THE_RAM_MM = Decimal("0.010")
_ANY = Decimal("Infinity")


def likely_answers(setup: Setup, step: AskValue) -> tuple[Decimal, Decimal] | None:
    """The range of likely answers. It catches a misplaced decimal point that one limit misses."""
    limit = setup.plan.limit_for(step)
    if limit is None:
        return None
    if limit.lower is not None and limit.upper is not None:
        margin = _TOLERANCES * (limit.upper - limit.lower)
        return limit.lower - margin, limit.upper + margin
    if limit.lower is not None and limit.lower > 0:
        return limit.lower / _FACTOR, limit.lower * _FACTOR**2
    return (-_ANY, limit.upper * _FACTOR) if limit.upper is not None and limit.upper > 0 else None


def likely_reading(
    cycle: Cycle, rules: Rules, step: UnderLoad, trace: Sequence[Sample]
) -> tuple[Decimal, Decimal] | None:
    """The range that a dial should show at the ram's position. A slip may be within limits."""
    place = cycle.zero.place if cycle.zero and cycle.kind is not Kind.ZERO else None
    if place is None or len(step.reads) > 1 or not cycle.has_a_ram:
        return None
    check = cross_check_of(cycle, rules, [place.ram_mm, *(each.position_mm for each in trace)])
    if check is None:
        return None
    expected = place.reading_mm - (trace[-1].position_mm - place.ram_mm) + check.expected_mm
    margin = max(_OFF_THE_RAM_MM, check.band_mm)
    return expected - margin, expected + margin
