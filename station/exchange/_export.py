"""Records out, a chunk at a time."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._views import RecordView
from station.language import ENGLISH
from station.model import Record

Cell = str | Decimal | int | None

_COLUMNS = [
    *("id", "station", "lot", "serial", "operator", "started_at", "recipe", "recipe_version"),
    *("tooling", "tooling_version", "outcome", "reasons", "flags", "block_c", "part_c"),
    *("melt", "grade", "uncertainty_mm"),
]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CHUNK = 64 * 1024


@dataclass(frozen=True)
class Selection:
    """The records to export, and the name of each characteristic that they can have."""

    records: Iterable[Record]
    characteristics: Sequence[str]

    def rows(self) -> Iterator[Sequence[Cell]]:
        """A header, then a row for each record, with each value beside its limits."""
        names = self.characteristics
        yield _COLUMNS + [f"{name}{end}" for name in names for end in ("", "_lower", "_upper")]
        for record in self.records:
            yield [*_facts(record), *_values(record, names)]


def _facts(record: Record) -> Iterator[Cell]:
    cycle, job, verdict = record.cycle, record.cycle.job, record.verdict
    yield from (cycle.id, cycle.station, job.lot, cycle.serial, cycle.operator)
    yield cycle.started_at.isoformat(timespec="seconds")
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


def _values(record: Record, names: Sequence[str]) -> Iterator[Cell]:
    found = {each.name: each for each in record.verdict.characteristics}
    for name in names:
        each = found.get(name)
        yield from (each.value, each.lower, each.upper) if each else (None, None, None)


def _csv(selection: Selection) -> Iterator[bytes]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in selection.rows():
        writer.writerow(map(_csv_cell, row))
        if buffer.tell() > _CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    # The apostrophe keeps a spreadsheet from running text as a formula.
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _json(selection: Selection) -> Iterator[bytes]:
    chunk, separator = bytearray(b"["), b"\n"
    for record in selection.records:
        chunk += separator + RecordView.of(record, ENGLISH).model_dump_json().encode()
        separator = b",\n"
        if len(chunk) > _CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk) + b"\n]\n"


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    write: Callable[[Selection], Iterator[bytes]]


FORMATS = {
    "csv": Format("csv", "text/csv; charset=utf-8", _csv),
    "json": Format("json", "application/json", _json),
}
