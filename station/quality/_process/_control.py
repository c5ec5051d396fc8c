"""A recipe's control charts, and their baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from station import statistics
from station.lots import subgroups_of
from station.methods import Setup, parse_recipe, set_up
from station.model import (
    BaselineFrozen,
    DocumentKind,
    InputError,
    Limit,
    NotFoundError,
    Outcome,
    Record,
    Size,
    Spc,
    say,
    unknown_document,
)
from station.statistics import Baseline, Point, StatisticsError
from station.store import Filter, Store

LEAST_BASELINE_PARTS = 20
_ATTRIBUTE_SUBGROUP = 25


@dataclass(frozen=True)
class Process:
    """First results, oldest first, in subgroups that never span two jobs.

    With a `size`, its figures are told as the drawing's size. That changes no index or signal.
    """

    limit: Limit
    spc: Spc
    subgroups: Sequence[Sequence[Record]]
    is_the_first: bool = True
    size: Size | None = None

    @property
    def told_as(self) -> Limit:
        return self.size.limit if self.size else self.limit

    @property
    def limits(self) -> tuple[float | None, float | None]:
        lower, upper = self.limit.lower, self.limit.upper
        return (
            None if lower is None else self.told(float(lower)),
            None if upper is None else self.told(float(upper)),
        )

    def told(self, value: float) -> float:
        return self.size.of(value) if self.size else value

    @cached_property
    def values(self) -> list[list[float]]:
        return [[self._value(record) for record in group] for group in self.subgroups]

    def _value(self, record: Record) -> float:
        """For an attribute, 1 is a fail. The recipe's first one counts a fail for any reason."""
        if self.limit.attribute and self.is_the_first:
            return float(record.verdict.outcome is Outcome.FAIL)
        found = record.found(self.limit.name)
        assert found
        return 1 - float(found.value) if self.limit.attribute else self.told(float(found.value))

    @property
    def records(self) -> list[Record]:
        return [record for group in self.subgroups for record in group]

    def out_of_control(self) -> int:
        """How many points break a rule, by the limits that these parts themselves would give."""
        try:
            points = self.location(self.estimate())
        except StatisticsError:
            return 0
        return sum(map(bool, statistics.broken_rules(points, {1, *self.spc.rules})))

    def estimate(self) -> Baseline:
        if not self.limit.attribute:
            return statistics.estimate(self.values, self.spc.spread)
        parts = [failed for group in self.values for failed in group]
        if len(set(parts)) < 2:
            raise StatisticsError(
                statistics.Problem.NO_SPREAD if parts else statistics.Problem.TOO_FEW
            )
        return Baseline(sum(parts) / len(parts), 0)

    def location(self, baseline: Baseline) -> list[Point]:
        if self.limit.attribute:
            failed = [round(sum(group)) for group in self.values]
            return statistics.p_chart(failed, list(map(len, self.subgroups)), baseline.centre)
        return statistics.location_chart(self.values, baseline)


def current_setup(store: Store, recipe: str, station: str) -> Setup:
    versions = [each for each in store.documents.every_version([recipe]) if each.station == station]
    if not versions:
        raise NotFoundError(unknown_document(DocumentKind.RECIPE, recipe))
    return set_up(parse_recipe(versions[-1].content))


def read_process(store: Store, setup: Setup, limit: Limit, wanted: Filter, last: int) -> Process:
    """Reads the `last` parts. Subgroups count from the start of their job, so they never shift."""
    wanted = replace(wanted, recipe=setup.recipe.id, first=True)
    size = subgroup_size(setup.recipe.charting, limit)
    parts = [
        each for each in store.records.page(wanted, last).items[::-1] if each.found(limit.name)
    ]
    groups = []
    for _, run in groupby(parts, lambda record: (record.cycle.station, record.lot)):
        groups += _subgroups(store, wanted, list(run), size, limit)
    return Process(limit, setup.recipe.charting, groups, limit == setup.plan.limits[0])


def _subgroups(
    store: Store, wanted: Filter, parts: Sequence[Record], size: int, limit: Limit
) -> list[list[Record]]:
    """Of one lot. An attribute's subgroups run on across jobs, since they need so many parts."""
    if size == 1:
        return [[part] for part in parts]
    first, numbers = parts[0], [part.number for part in parts]
    station = first.cycle.station
    starts = [0] if limit.attribute else store.control.job_starts(station, numbers[0], numbers[-1])
    of_the_lot = replace(wanted, lot=first.lot, station=station, since=None)
    before_it, before_its_job = (
        store.records.counts(of_the_lot, before=number).total()
        for number in (first.number, starts[0])
    )
    groups = subgroups_of(numbers, starts, size, earlier=before_it - before_its_job)
    return [[parts[place] for place in places] for places in groups]


def subgroup_size(spc: Spc, limit: Limit) -> int:
    return _ATTRIBUTE_SUBGROUP if limit.attribute and spc.subgroup == 1 else spc.subgroup


def freeze_baseline(
    store: Store, wanted: Filter, last: int, actor: str, characteristic: str | None = None
) -> None:
    """Fixes the control limits where these parts put them.

    A plant takes one bench's parts, by default the last to measure any, and freezes for all.
    """
    setup = current_setup(store, wanted.recipe or "", store.station)
    store.documents.require_own(DocumentKind.RECIPE, setup.recipe.id)
    limit = setup.limit_named(characteristic)
    latest = store.records.page(wanted, 1).items if store.benches.names() else ()
    bench = latest[0].cycle.station if latest else store.station
    process = read_process(store, setup, limit, replace(wanted, station=bench), last)
    parts = len(process.records)
    if parts < LEAST_BASELINE_PARTS:
        raise InputError(
            say(
                "too_few",
                "A baseline needs at least {least} parts; there {count:is|are} {count}.",
                least=LEAST_BASELINE_PARTS,
                count=parts,
            )
        )
    try:
        baseline = process.estimate()
    except StatisticsError:
        raise InputError(
            say("no_spread", "These parts do not vary, so they give no limits.")
        ) from None
    frozen = BaselineFrozen(
        recipe=setup.recipe.id,
        characteristic=limit.name,
        centre=baseline.centre,
        sigma=baseline.sigma,
        parts=parts,
    )
    store.journal.append(frozen, actor)
