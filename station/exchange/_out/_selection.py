"""The records to export, and the table that they make."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal

from station.model import QualitySettings, Recipe, Record, Shifts

Cell = str | Decimal | int | datetime | None
Encoding = Literal["utf-8", "windows-1251", "windows-1252"]

CHUNK = 64 * 1024
_COLUMNS = [
    *("id", "station", "lot", "serial", "operator", "started_at", "recipe", "recipe_version"),
    *("tooling", "tooling_version", "outcome", "reasons", "flags", "block_c", "part_c"),
    *("melt", "grade", "uncertainty_mm", "decision", "attempt", "counts"),
]
_LATER_COLUMNS = ["part.fate", "job.customer", "job.order", "budget.expanded_mm", "budget.chance"]
_ENDS = ("", "_lower", "_upper")


@dataclass(frozen=True)
class Selection:
    """Records, every version of their recipes, and the characteristics that those can have."""

    records: Iterable[Record]
    recipes: Sequence[Recipe]
    characteristics: Sequence[str]
    encoding: Encoding = "utf-8"
    shifts: Shifts = field(default_factory=lambda: Shifts(QualitySettings().shifts))

    def header(self) -> list[str]:
        header = list(_COLUMNS)
        for name in self.characteristics:
            # No characteristic has a point in its name, so the longer name is always free.
            taken = any(name + end in header for end in _ENDS)
            header += [f"value.{name}{end}" if taken else name + end for end in _ENDS]
        # New ones go last, so that no column of an earlier release moves.
        traces = [f"trace.{name}" for name in self.trace_fields]
        return [
            *header,
            *_LATER_COLUMNS,
            *traces,
            "job.purpose",
            "part.subgroup",
            "part.first",
            "part.shift",
        ]

    @cached_property
    def trace_fields(self) -> list[str]:
        return list(dict.fromkeys(name for recipe in self.recipes for name in recipe.trace))

    def rows(self) -> Iterator[Sequence[Cell]]:
        """A row for each record, with each value beside its limits."""
        for record in self.records:
            values = _values(record, self.characteristics)
            trace = map(dict(record.cycle.job.trace).get, self.trace_fields)
            why = record.cycle.job.purpose.value, record.cycle.subgroup
            started = record.cycle.started_at
            when = int(record.first), self.shifts.at(60 * started.hour + started.minute)
            yield [*_facts(record), *values, *_later_facts(record), *trace, *why, *when]


def _facts(record: Record) -> Iterator[Cell]:
    cycle, job, verdict = record.cycle, record.cycle.job, record.verdict
    yield from (cycle.id, cycle.station, record.lot, cycle.serial, cycle.operator, cycle.started_at)
    yield from (job.recipe.id, job.recipe.version)
    yield from (job.tooling.id, job.tooling.version) if job.tooling else (None, None)
    yield verdict.outcome.value
    yield " ".join(reason.code for reason in verdict.reasons)
    yield " ".join(record.flags)
    taken = cycle.temperatures
    yield from (taken.block_c, taken.part_c) if taken else (None, None)
    yield job.melt
    yield verdict.grade.name if verdict.grade else None
    yield cycle.uncertainty.value_mm if cycle.uncertainty else None
    yield record.decision.value if record.decision else None
    yield from (record.attempt, int(record.counts))


def _later_facts(record: Record) -> Iterator[Cell]:
    yield record.final_disposition.value if record.final_disposition else None
    yield from (record.cycle.job.customer, record.cycle.job.order)
    expanded, certainty = record.verdict.expanded_mm, record.verdict.certainty
    yield from (expanded, certainty.chance if certainty and expanded else None)


def _values(record: Record, names: Sequence[str]) -> Iterator[Cell]:
    found = {each.name: each for each in record.verdict.characteristics}
    for name in names:
        each = found.get(name)
        yield from (each.value, each.lower, each.upper) if each else (None, None, None)
