"""A CSV or XLSX file as rows of cells, before anything is known of its columns."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from station.exchange._in._text import require_size
from station.model import InputError, say

LARGEST_UNPACKED = 64 * 1024 * 1024
MOST_ROWS = 100_000
MOST_CELLS = 2_000_000

Cell = str | Decimal
Row = list[Cell]

_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t ]*\n', re.IGNORECASE)
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,3})(\d{1,9})""")
_FAILED_FORMULA = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\bt=["']e["'][^<>]*>""")


def is_workbook(data: bytes) -> bool:
    """A ZIP archive, or the container of old and encrypted workbooks."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def separators(text: str) -> tuple[str, str]:
    """The separators to try, and the text without the `sep=` line that spreadsheets hide."""
    declared = _DECLARED.match(text)
    return (declared[1], text[declared.end() :]) if declared else ("\t;,", text)


def split(text: str, separator: str, most: int) -> Iterator[Row]:
    """Up to `most` rows, ending early where the quotation marks go wrong."""
    try:
        yield from islice(split_all(text, separator), most)
    except InputError:
        return


def split_all(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            _require_extent(number, len(cells))
            yield [cell.strip() for cell in cells]
    except csv.Error:
        problem = say(
            "broken_row",
            "Row {row} has a stray quotation mark or an overlong cell. Mend that row.",
            row=number + 1,
        )
        raise InputError(problem) from None


def sheets(data: bytes) -> list[list[Row]]:
    """The visible sheets, each from its cell A1."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        _inspect(data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            grids = [book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, KeyError):
        problem = say(
            "not_a_workbook",
            "This workbook is damaged, locked or of another kind. Save it as XLSX or CSV.",
        )
        raise InputError(problem) from None
    return [[list(map(_cell, row)) for row in grid] for grid in grids]


def _inspect(data: bytes) -> None:
    """Calamine fills memory out to the farthest cell, and reads a failed formula as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        archive.getinfo("xl/workbook.xml")
        require_size(sum(part.file_size for part in archive.infolist()), LARGEST_UNPACKED)
        cells = 0
        for part in archive.infolist():
            if part.filename.endswith(".xml"):
                xml = archive.read(part)
                rows, columns = _extent(xml)
                cells += rows * columns
                _require_extent(rows, cells // max(rows, 1))
                _require_no_failed_formula(xml)


def _extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, {b""}
    for address in _ADDRESS.finditer(xml):
        rows = max(rows, int(address[2]))
        letters.add(address[1].upper())
    return rows, max(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters[::-1]))


def _require_extent(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise InputError(
            say(
                "table_too_large",
                "This table is over the limit of {rows} rows or {cells} cells. Split it.",
                rows=MOST_ROWS,
                cells=MOST_CELLS,
            )
        )


def _require_no_failed_formula(xml: bytes) -> None:
    failed = _FAILED_FORMULA.search(xml)
    if failed and (address := _ADDRESS.match(failed[0])):
        raise InputError(
            say(
                "failed_formula",
                "The formula in cell {cell} gives an error. Mend it or clear the cell.",
                cell=(address[1] + address[2]).decode(),
            )
        )


def _cell(value: object) -> Cell:
    if type(value) in (int, float):
        # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Decimal(f"{value:.15g}")
    return str(value).strip()
