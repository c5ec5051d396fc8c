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
from station.store import Filter, Stint, Store
from station.totals import QUARTER_MS

_Key = TypeVar("_Key", bound=Hashable)
Step = Literal["day", "week", "month"]
# The longest period that each step is drawn for, in days.
_STEPS: dict[Step, float] = {"day": 62, "week": 400, "month": math.inf}
_MOST_MONTHS = 120
TRACE = "trace:"


@dataclass(frozen=True)
class Worst:
    """`wanted` finds its parts."""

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


class Overview:
    """`wanted` may name the period, a recipe and a station."""

    def __init__(
        self, store: Store, catalogue: Catalogue, quality: QualitySettings, wanted: Filter
    ) -> None:
        self._quality, self.shifts = quality, Shifts(quality.shifts)
        self._wanted, self._recipes = replace(wanted, first=True), cache(catalogue.recipes)
        self._stints, self._origins = store.yields.between(
            wanted.since,
            wanted.until,
            self.shifts.starts,
            recipe=wanted.recipe,
            station=wanted.station,
        )

    def total(self) -> Figures:
        return self._figures(self._wanted, self._stints)

    @property
    def trace_fields(self) -> list[str]:
        return sorted({name for job in self._origins.values() for name in job.trace}, key=in_order)

    def by(self, what: str) -> dict[str, Figures]:
        """By `part`, `shift`, `bench`, or `trace:` and a field's name. "" is a field left empty."""
        wanted, jobs, name = self._wanted, self._origins, what.removeprefix(TRACE)
        ways: dict[str, tuple[Callable[[Stint], str], Callable[[str], Filter]]] = {
            "part": (lambda x: jobs[x.job].recipe, lambda key: replace(wanted, recipe=key)),
            "bench": (lambda x: jobs[x.job].station, lambda key: replace(wanted, station=key)),
            "shift": (
                lambda x: self.shifts.at(x.minute),
                lambda key: replace(wanted, hours=self.shifts.hours(key)),
            ),
            TRACE + name: (
                lambda x: jobs[x.job].trace.get(name, ""),
                lambda key: replace(wanted, trace=(name, key or None)),
            ),
        }
        key_of, narrowed = ways.get(what, ways["part"])
        groups = _grouped(self._stints, key_of)
        order = self.shifts.names.index if what == "shift" else in_order
        return {key: self._figures(narrowed(key), groups[key]) for key in sorted(groups, key=order)}

    def trend(self) -> list[Figures]:
        """For each day, week or month of the period, with none left out."""
        days = _grouped(self._stints, _day_of)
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
                [stint for day in span for stint in days.get(day, ())],
            )
            for span in _spans(every, step)
        ]

    def _figures(self, wanted: Filter, stints: list[Stint]) -> Figures:
        processes = _grouped(stints, lambda stint: self._origins[stint.job][:2])
        each = (
            self._cpk(replace(wanted, station=s, recipe=r), x) for (s, r), x in processes.items()
        )
        worst = min(filter(None, each), key=lambda found: found.cpk, default=None)
        return replace(_counted(wanted, stints), worst=worst)

    def _cpk(self, wanted: Filter, stints: list[Stint]) -> Worst | None:
        """As the process page has it for the same parts, by today's limits."""
        parts = sum(stint.parts for stint in stints)
        if parts < statistics.ENOUGH_VALUES:
            return None
        setup = self._recipes(wanted.station)[wanted.recipe or ""].setup
        limit, mean = setup.plan.limits[0], sum(stint.total for stint in stints) / parts
        sigma = _sigma(stints, one_by_one=setup.recipe.spc.subgroup == 1)
        rooms = [
            *([mean - float(limit.lower)] if limit.lower is not None else []),
            *([float(limit.upper) - mean] if limit.upper is not None else []),
        ]
        if limit.attribute or not rooms or sigma < _NO_SPREAD:
            return None
        return Worst(min(rooms) / (3 * sigma), target_cpk(setup, self._quality), parts, wanted)


# Less than this is what rounding leaves of sums that cancel.
_NO_SPREAD = 1e-12


def _sigma(stints: list[Stint], *, one_by_one: bool) -> float:
    """A stint's first moving range is from its job's previous part. Here it is from the one before
    it among these, if there is any."""
    sigmas, freedom = sum(x.sigmas for x in stints), sum(x.freedom for x in stints)
    before = None
    for stint in stints if one_by_one else ():
        for sign, value in ((-1, stint.previous), (1, before)) if stint.previous != before else ():
            if value is not None:
                share = statistics.moving_share((value, stint.opening))
                sigmas, freedom = sigmas + sign * share.sigmas, freedom + sign * share.freedom
        before = stint.closing
    return sigmas / freedom if freedom > _NO_SPREAD else 0.0


def _counted(wanted: Filter, stints: list[Stint]) -> Figures:
    return Figures(wanted, sum(x.parts for x in stints), sum(x.passed for x in stints))


def _grouped(stints: list[Stint], key_of: Callable[[Stint], _Key]) -> Mapping[_Key, list[Stint]]:
    groups = defaultdict(list)
    for stint in stints:
        groups[key_of(stint)].append(stint)
    return groups


def _day_of(stint: Stint) -> date:
    return datetime.fromtimestamp(stint.quarter * QUARTER_MS / 1000, UTC).astimezone().date()


def _spans(days: Iterable[date], step: Step) -> list[list[date]]:
    spans: list[list[date]] = []
    for day in days:
        if not spans or {"day": True, "week": day.weekday() == 0, "month": day.day == 1}[step]:
            spans.append([])
        spans[-1].append(day)
    return spans
