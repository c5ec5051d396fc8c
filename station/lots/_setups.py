"""What a later version of a recipe or a tool means for verdicts already given."""

from collections.abc import Sequence
from decimal import Decimal

from station.lots._parts import Part
from station.methods import Setup
from station.model import Limit

# Values are floats here. This margin keeps one that is exactly on a limit within it.
_ROUNDING_MM = 1e-9
_Values = dict[str, Decimal]


def substance(setup: Setup) -> object:
    """All that a verdict depends on, and no name, label or way of charting."""
    plan = setup.plan
    limits = {each.name: (each.lower, each.upper, each.decisive) for each in plan.limits}
    figures = {each.key: each.value for each in plan.figures}
    scheme = getattr(setup.recipe, "scheme", None), getattr(setup.recipe, "half", None)
    rule = setup.recipe.guard_band, setup.recipe.wants_proof and setup.recipe.uncertainty
    return setup.method.name, limits, figures, plan.part.loads, rule, scheme, _ways(setup)


def _ways(setup: Setup) -> dict[str, object]:
    """How each of the recipe's own characteristics is computed, unless it is simply typed."""
    computed = (own for own in setup.recipe.characteristics if own.worked_out or own.points > 1)
    return {own.name: own.worked_out or (own.points, own.take) for own in computed}


def now_outside(parts: Sequence[Part], was: Setup, now: Setup) -> list[Part]:
    """The parts that passed, and would not by the later set-up; all, where that cannot be told."""
    if substance(was) == substance(now):
        return []
    passed = [part for part in parts if part.last.outcome == "pass"]
    if not _is_comparable(was, now):
        return passed
    return _outside(passed, now, _values(was), _values(now))


def still_outside(parts: Sequence[Part], was: Setup, now: Setup) -> list[Part]:
    """The parts that failed, and are known to fail by the later set-up too."""
    first, before, after = now.plan.limits[0], _values(was), _values(now)
    if not _is_comparable(was, now) or before.get(first.name) != after.get(first.name):
        return []
    failed = (part for part in parts if part.last.outcome == "fail" and first.decisive)
    return [part for part in failed if not first.admits(Decimal(str(part.last.value)))]


def outside_if_higher(parts: Sequence[Part], setup: Setup, by_mm: Decimal) -> list[Part]:
    """The parts that passed, and would not if each had read so much more against its zero."""
    passed = [part for part in parts if part.last.outcome == "pass"]
    return _outside(passed, setup, _values(setup), _values(setup, by_mm))


def _outside(parts: Sequence[Part], setup: Setup, was: _Values, now: _Values) -> list[Part]:
    """Judges the first value anew. If another decisive value changes, gives all the parts."""
    limit, *others = setup.plan.limits
    if any(
        each.decisive and each.name in was and was[each.name] != now.get(each.name)
        for each in others
    ):
        return list(parts)
    shift = now.get(limit.name, Decimal(0)) - was.get(limit.name, Decimal(0))
    lowest = float("-inf" if limit.lower is None else limit.lower - shift) - _ROUNDING_MM
    highest = float("inf" if limit.upper is None else limit.upper - shift) + _ROUNDING_MM
    return [part for part in parts if not lowest <= (part.last.value or 0) <= highest]


def _is_comparable(was: Setup, now: Setup) -> bool:
    """Whether the first value, the only one in the history, is enough to judge a part anew."""
    before = {limit.name: limit for limit in was.plan.limits}
    first, *others = now.plan.limits
    return (
        (was.method, was.plan.part.loads, _ways(was))
        == (now.method, now.plan.part.loads, _ways(now))
        and first.name == was.plan.limits[0].name
        and not any(_narrows(before.get(each.name), each) for each in others if each.decisive)
        # A GO gauge's answer says nothing about a gauge of another size.
        and not (first.attribute and was.recipe != now.recipe)
    )


def _narrows(was: Limit | None, now: Limit) -> bool:
    if was is None:
        return False
    raised = now.lower is not None and (was.lower is None or now.lower > was.lower)
    return raised or (now.upper is not None and (was.upper is None or now.upper < was.upper))


def _values(setup: Setup, above_master_mm: Decimal = Decimal(0)) -> _Values:
    gauges = (read.indicator for read in setup.plan.part.reads)
    return setup.response.values_at(dict.fromkeys(gauges, above_master_mm))
