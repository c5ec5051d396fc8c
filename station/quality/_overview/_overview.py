"""How production did in a period: parts, first-pass yield and the worst Cpk."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import Literal, TypeVar

from station import statistics
from station.methods import Setup
from station.model import QualitySettings, Shifts, in_order, now
from station.quality._setup._catalogue import Catalogue
from station.store import Filter, ShiftTotals, Store
from station.totals import QUARTER_MS

_Key = TypeVar("_Key", bound=Hashable)
Step = Literal["day", "week", "month"]
# The longest period that each step is drawn for, in days.
_STEPS: dict[Step, float] = {"day": 62, "week": 400, "month": math.inf}
_MOST_MONTHS = 120
# Less than this is only the rounding error of sums that cancel.
_NO_SPREAD = 1e-12
TRACE = "trace:"


@dataclass(frozen=True)
class Worst:
    """The process with the lowest Cpk. `wanted` finds its parts."""

    cpk: float
    target: float
    parts: int
    wanted: Filter

    @property
    def capable(self) -> bool:
        return self.cpk >= self.target


@dataclass(frozen=True)
class Figures:
    """Of the first results that `wanted` finds."""

    wanted: Filter
    parts: int
    passed: int
    worst: Worst | None = None

    @property
    def failed(self) -> int:
        return self.parts - self.passed

    @property
    def first_pass_yield(self) -> float | None:
        return self.passed / self.parts if self.parts else None


def target_cpk(setup: Setup, quality: QualitySettings) -> float:
    return float(setup.recipe.spc.target_cpk or quality.target_cpk)


def _narrowed(wanted: Filter, what: str, key: str, shifts: Shifts) -> Filter:
    """The filter for the group `key`, where parts are grouped by `what`."""
    if what.startswith(TRACE):
        return replace(wanted, trace=(what.removeprefix(TRACE), key or None))
    if what == "shift":
        return replace(wanted, hours=shifts.hours(key))
    return replace(wanted, station=key) if what == "bench" else replace(wanted, recipe=key)


class Overview:
    """`wanted` may name the period, a recipe and a station."""

    def __init__(
        self, store: Store, catalogue: Catalogue, quality: QualitySettings, wanted: Filter
    ) -> None:
        self._quality = quality
        self.shifts = Shifts(quality.shifts)
        self._wanted = replace(wanted, first=True)
        self._recipes = cache(catalogue.recipes)
        self._buckets, self._origins = store.yields.between(
            wanted.since,
            wanted.until,
            self.shifts.starts,
            recipe=wanted.recipe,
            station=wanted.station,
        )

    def total(self) -> Figures:
        return self._figures(self._wanted, self._buckets)

    @property
    def trace_fields(self) -> list[str]:
        return sorted({name for job in self._origins.values() for name in job.trace}, key=in_order)

    def by(self, what: str) -> dict[str, Figures]:
        """By `part`, `shift`, `bench`, or `trace:` and a field's name. "" is a field left empty."""
        groups = _grouped(self._buckets, lambda bucket: self._group_of(bucket, what))
        order = self.shifts.names.index if what == "shift" else in_order
        return {
            key: self._figures(_narrowed(self._wanted, what, key, self.shifts), groups[key])
            for key in sorted(groups, key=order)
        }

    def _group_of(self, bucket: ShiftTotals, what: str) -> str:
        job = self._origins[bucket.job]
        if what.startswith(TRACE):
            return job.trace.get(what.removeprefix(TRACE), "")
        if what == "shift":
            return self.shifts.at(bucket.minute)
        return job.station if what == "bench" else job.recipe

    def trend(self) -> list[Figures]:
        """For each day, week or month of the period, with none left out."""
        days = _grouped(self._buckets, _day_of)
        if not days:
            return []
        since = self._wanted.since or min(days)
        until = min(self._wanted.until or date.max, max(now().date(), *days))
        since = max(since, until - timedelta(30 * _MOST_MONTHS))
        step = next(s for s, most in _STEPS.items() if (until - since).days < most)
        every = (since + timedelta(later) for later in range((until - since).days + 1))
        return [
            _counted(
                replace(self._wanted, since=span[0], until=span[-1]),
                [bucket for day in span for bucket in days.get(day, ())],
            )
            for span in _spans(every, step)
        ]

    def _figures(self, wanted: Filter, buckets: list[ShiftTotals]) -> Figures:
        processes = _grouped(buckets, lambda bucket: self._origins[bucket.job][:2])
        cpks = [
            self._cpk(replace(wanted, station=station, recipe=recipe), its_buckets)
            for (station, recipe), its_buckets in processes.items()
        ]
        worst = min((each for each in cpks if each), key=lambda each: each.cpk, default=None)
        return replace(_counted(wanted, buckets), worst=worst)

    def _cpk(self, wanted: Filter, buckets: list[ShiftTotals]) -> Worst | None:
        """The Cpk that the process page gives for the same parts, by today's limits."""
        parts = sum(bucket.parts for bucket in buckets)
        if parts < statistics.ENOUGH_VALUES:
            return None
        setup = self._recipes(wanted.station)[wanted.recipe or ""].setup
        limit = setup.plan.limits[0]
        mean = sum(bucket.total for bucket in buckets) / parts
        sigma = _sigma(buckets, one_by_one=setup.recipe.charting.subgroup == 1)
        rooms = []
        if limit.lower is not None:
            rooms.append(mean - float(limit.lower))
        if limit.upper is not None:
            rooms.append(float(limit.upper) - mean)
        if limit.attribute or not rooms or sigma < _NO_SPREAD:
            return None
        return Worst(min(rooms) / (3 * sigma), target_cpk(setup, self._quality), parts, wanted)


def _sigma(buckets: list[ShiftTotals], *, one_by_one: bool) -> float:
    """The sigma within subgroups. A bucket's first moving range is stored from its job's previous
    part; here it is replaced by the range from the previous part among these buckets."""
    sigmas, freedom = sum(x.sigmas for x in buckets), sum(x.freedom for x in buckets)
    before = None
    for bucket in buckets:
        if one_by_one and bucket.previous != before:
            for sign, value in ((-1, bucket.previous), (1, before)):
                if value is not None:
                    share = statistics.moving_share((value, bucket.opening))
                    sigmas, freedom = sigmas + sign * share.sigmas, freedom + sign * share.freedom
        before = bucket.closing
    return sigmas / freedom if freedom > _NO_SPREAD else 0.0


def _counted(wanted: Filter, buckets: list[ShiftTotals]) -> Figures:
    """Across recipes, a part with several tests counts once."""
    if wanted.recipe:
        return Figures(wanted, sum(x.parts for x in buckets), sum(x.passed for x in buckets))
    return Figures(wanted, sum(x.new for x in buckets), sum(x.new_passed for x in buckets))


def _grouped(
    buckets: list[ShiftTotals], key_of: Callable[[ShiftTotals], _Key]
) -> Mapping[_Key, list[ShiftTotals]]:
    groups = defaultdict(list)
    for bucket in buckets:
        groups[key_of(bucket)].append(bucket)
    return groups


def _day_of(bucket: ShiftTotals) -> date:
    return datetime.fromtimestamp(bucket.quarter * QUARTER_MS / 1000, UTC).astimezone().date()


def _spans(days: Iterable[date], step: Step) -> list[list[date]]:
    spans: list[list[date]] = []
    for day in days:
        if not spans or {"day": True, "week": day.weekday() == 0, "month": day.day == 1}[step]:
            spans.append([])
        spans[-1].append(day)
    return spans
