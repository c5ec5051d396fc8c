"""Records out, a chunk at a time."""

import codecs
import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

from station.exchange._out._dfq import write_dfq
from station.exchange._out._selection import CHUNK, Cell, Selection
from station.exchange._out._views import RecordView
from station.exchange._out._xlsx import write_xlsx
from station.language import ENGLISH, LANGUAGES
from station.model import term

FormatName = Literal["csv", "csv-ru", "xlsx", "json", "dfq"]

_FORMULA_STARTS = ("=", "+", "-", "@")
_RUSSIAN = LANGUAGES["ru"]


def _csv(selection: Selection) -> Iterator[bytes]:
    return _separated(selection, ",", _plain_cell)


def _russian_csv(selection: Selection) -> Iterator[bytes]:
    yield codecs.BOM_UTF8
    yield from _separated(selection, ";", _russian_cell)


def _separated(
    selection: Selection, separator: str, spell: Callable[[Cell], Cell]
) -> Iterator[bytes]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator)
    writer.writerow(selection.header())
    for row in selection.rows():
        writer.writerow(map(spell, row))
        if buffer.tell() > CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def _plain_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # The apostrophe keeps a spreadsheet from running text as a formula.
        return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return cell.isoformat(timespec="seconds") if isinstance(cell, datetime) else cell


def _russian_cell(cell: Cell) -> Cell:
    if isinstance(cell, Decimal):
        return _RUSSIAN.number(cell)
    return _RUSSIAN.time(cell) if isinstance(cell, datetime) else _plain_cell(cell)


def _json(selection: Selection) -> Iterator[bytes]:
    chunk, separator = bytearray(b"["), b"\n"
    for record in selection.records:
        chunk += separator + RecordView.of(record, ENGLISH).model_dump_json().encode()
        separator = b",\n"
        if len(chunk) > CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk) + b"\n]\n"


@dataclass(frozen=True)
class Format:
    """`write` refuses, if at all, before its first chunk."""

    label: str
    suffix: str
    media_type: str
    write: Callable[[Selection], Iterator[bytes]]


_CSV = "text/csv; charset=utf-8"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS: dict[FormatName, Format] = {
    "xlsx": Format("XLSX", "xlsx", _XLSX, write_xlsx),
    "csv": Format("CSV", "csv", _CSV, _csv),
    "csv-ru": Format(term("CSV for Russian Excel"), "csv", _CSV, _russian_csv),
    "json": Format("JSON", "json", "application/json", _json),
    "dfq": Format("Q-DAS DFQ", "dfq", "application/octet-stream", write_dfq),
}
