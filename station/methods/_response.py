"""How a set-up's characteristics answer to its gauges, and how a check standard is read on it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from station.methods._method import Findings, Taken
from station.model import ByHand, Limit, Plan, UnderLoad, reads_of

# Where no standard limits a rig's uncertainty, it may take this share of the tolerance. That is
# the usual bound for a gauge. With only one limit, ISO 12307-1's figure for small bushes is used.
_SHARE_OF_TOLERANCE, _ONE_SIDED_MM = Decimal("0.2"), Decimal("0.008")


class Gain(NamedTuple):
    """How far a value can go with its gauges, and against them, for each mm of their error."""

    along: Decimal
    against: Decimal


@dataclass(frozen=True)
class Checked:
    """The characteristic that a check standard proves, and the one step that reads it.

    It is `on_master_mm` on the master, and rises by `gain` for each mm that the gauges read more.
    """

    step: UnderLoad | ByHand
    limit: Limit
    on_master_mm: Decimal
    gain: Decimal
    allowed_uncertainty_mm: Decimal

    def offset_of(self, value_mm: Decimal) -> Decimal:
        """What a piece of that value reads against the master."""
        return (value_mm - self.on_master_mm) / self.gain

    @property
    def limit_offsets(self) -> list[Decimal]:
        limits = (self.limit.lower, self.limit.upper)
        return sorted(self.offset_of(limit) for limit in limits if limit is not None)


@dataclass(frozen=True)
class Response:
    plan: Plan
    judge: Callable[[Taken], Findings]

    def values_at(self, offsets: Mapping[str, Decimal]) -> dict[str, Decimal]:
        """The values of a piece on which each of these gauges reads so much over its master."""
        part = self.plan.part
        taken = {question.name: Decimal(0) for question in part.questions}
        taken |= {read.name: offsets.get(read.indicator, Decimal(0)) for read in part.reads}
        return {figure.key: figure.value for figure in self.judge(taken).figures}

    def gains(self) -> dict[str, Gain]:
        """For each decisive characteristic that depends on a gauge's zero."""
        gauges = {read.indicator for read in self.plan.part.reads}
        by_gauge = [dict(self._rises([gauge])) for gauge in gauges]
        gains = {}
        for name in {name for rises in by_gauge for name in rises}:
            rises = [each.get(name, Decimal(0)) for each in by_gauge]
            along = sum((rise for rise in rises if rise > 0), Decimal(0))
            gains[name] = Gain(along, along - sum(rises))
        return gains

    def checked(self) -> Checked | None:
        """None if no gauge is read against a master."""
        limits = {limit.name: limit for limit in self.plan.limits}
        for step in self._steps_against_a_master():
            for name, gain in self._rises([read.indicator for read in reads_of(step)]):
                limit = limits[name]
                return Checked(step, limit, self.values_at({})[name], gain, self._allowed(limit))
        return None

    def _rises(self, gauges: list[str]) -> Iterator[tuple[str, Decimal]]:
        before, after = self.values_at({}), self.values_at(dict.fromkeys(gauges, Decimal(1)))
        for limit in self.plan.limits:
            if limit.decisive and before.get(limit.name) != after.get(limit.name):
                yield limit.name, after[limit.name] - before[limit.name]

    def _steps_against_a_master(self) -> Iterator[UnderLoad | ByHand]:
        """Each is stripped of what only a part needs. A gauge that is zeroed shut has no master."""
        own_gauges = {read.indicator for read in self.plan.bare.part.reads}
        for step in self.plan.part.steps:
            if isinstance(step, UnderLoad):
                yield replace(step, asks=None)
            elif isinstance(step, ByHand):
                gauge = step.read.indicator
                if gauge in own_gauges or self.plan.get(f"master.{gauge}"):
                    yield replace(step, where=None)

    def _allowed(self, limit: Limit) -> Decimal:
        if self.plan.rig_limits and self.plan.rig_limits.uncertainty_mm:
            return self.plan.rig_limits.uncertainty_mm
        if limit.lower is None or limit.upper is None:
            return _ONE_SIDED_MM
        return _SHARE_OF_TOLERANCE * (limit.upper - limit.lower)
