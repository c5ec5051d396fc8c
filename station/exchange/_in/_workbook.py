"""An XLSX file's visible sheets as rows of cells."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from decimal import Decimal
from xml.etree import ElementTree

from station.exchange._in._cells import Cell, FailedFormula, Row, cleaned, require_extent
from station.exchange._in._text import require_size
from station.model import InputError, say

LARGEST_UNPACKED = 64 * 1024 * 1024
_LARGEST_INDEX = 1024 * 1024
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    LookupError,
    SyntaxError,
    OSError,
)

# Matches a cell that has content. A cell with only a border is in the file too.
_FILLED = re.compile(rb"<(?:\w+:)?c\s([^<>]*+)(?<!/)>\s*+<(?!/)")
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]{1,3})(\d{1,9})""")
_FAILED = re.compile(rb"""\bt=["']e["']""")
_Failed = dict[tuple[int, int], FailedFormula]


def is_workbook(data: bytes) -> bool:
    """A ZIP archive, or the container of old and encrypted workbooks."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet, from its cell A1."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        failed = _inspect(data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            grids = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in failed}
    except InputError:
        raise
    except (CalamineError, ValueError, *_DAMAGE):
        problem = say(
            "not_a_workbook",
            "This workbook is damaged, locked or of another kind. Save it as XLSX or CSV.",
        )
        raise InputError(problem) from None
    return {name: _rows(grid, failed[name]) for name, grid in grids.items()}


def _rows(grid: Sequence[Sequence[object]], failed: _Failed) -> list[Row]:
    return [
        [failed.get((number, place)) or _cell(value) for place, value in enumerate(row, 1)]
        for number, row in enumerate(grid, 1)
    ]


def _inspect(data: bytes) -> dict[str, _Failed]:
    """Check each sheet's size, and find its failed formulas by row and column.

    Calamine would fill memory out to the farthest cell, and reads a failed formula as empty.
    """
    failed: dict[str, _Failed] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_size(sum(part.file_size for part in archive.infolist()), LARGEST_UNPACKED)
        cells = unpacked = 0
        for name, part in _visible(archive):
            xml = archive.read(part)
            unpacked += len(xml)
            require_size(unpacked, LARGEST_UNPACKED)
            failed[name] = {}
            rows = columns = 0
            for filled in _FILLED.finditer(xml):
                address = _ADDRESS.search(filled[1])
                if address:
                    row, column = int(address[2]), _column_number(address[1].upper())
                    rows, columns = max(rows, row), max(columns, column)
                    if _FAILED.search(filled[1]):
                        failed[name][row, column] = FailedFormula(f"{address[1].decode()}{row}")
            cells += rows * columns
            require_extent(rows, cells)
    return failed


def _visible(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and its part of the archive."""
    relationships = _index(archive, "xl/_rels/workbook.xml.rels")
    links = {link.get("Id"): link.get("Target", "") for link in relationships}
    for sheet in _index(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        if sheet.get("state", "visible") == "visible":
            link_id = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            target = links[link_id]
            yield sheet.get("name", ""), "xl/" + target.removeprefix("/").removeprefix("xl/")


def _index(archive: zipfile.ZipFile, part: str) -> ElementTree.Element:
    require_size(archive.getinfo(part).file_size, _LARGEST_INDEX)
    return ElementTree.fromstring(archive.read(part))


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters[::-1]))


def _cell(value: object) -> Cell:
    if type(value) in (int, float):
        # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Decimal(f"{value:.15g}")
    return cleaned(str(value))
