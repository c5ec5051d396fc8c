"""Records, or a few tables, as a workbook. A ZIP archive must be whole before it is sent."""

import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from io import BytesIO
from typing import IO, Any, NamedTuple

from station.exchange._out._selection import CHUNK, Cell, Selection

SHEET_ROWS = 1_048_576

_LONGEST_TITLE = 31
_OPTIONS = {
    "constant_memory": True,
    "use_zip64": True,
    "remove_timezone": True,
    "default_date_format": "yyyy-mm-dd hh:mm:ss",
}
_WIDTHS = {"id": 38, "started_at": 19, "recipe": 20, "tooling": 16}


def write_xlsx(selection: Selection, sheet_rows: int = SHEET_ROWS) -> Iterator[bytes]:
    # The system removes this file when it is closed, even if the reader never finishes.
    with tempfile.TemporaryFile() as file:
        _fill(file, selection, sheet_rows)
        file.seek(0)
        while chunk := file.read(CHUNK):
            yield chunk


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def write_workbook(sheets: Sequence[Sheet]) -> bytes:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, header, rows in sheets:
            sheet = book.add_worksheet(title[:_LONGEST_TITLE])
            for column, name in enumerate(header):
                sheet.write_string(0, column, name, bold)
            for number, row in enumerate(rows[: SHEET_ROWS - 1], bool(header)):
                _write_row(sheet, int(number), row)
            sheet.autofit()
    return file.getvalue()


def _fill(file: IO[bytes], selection: Selection, sheet_rows: int) -> None:
    from xlsxwriter import Workbook

    with (
        tempfile.TemporaryDirectory() as folder,
        Workbook(file, _OPTIONS | {"tmpdir": folder}) as book,
    ):
        header = selection.header()
        sheet, number = _new_sheet(book, header), 1
        for row in selection.rows():
            if number == sheet_rows:
                sheet, number = _new_sheet(book, header), 1
            _write_row(sheet, number, row)
            number += 1


def _new_sheet(book: Any, header: Sequence[str]) -> Any:
    earlier = len(book.worksheets())
    sheet = book.add_worksheet(f"records {earlier + 1}" if earlier else "records")
    sheet.freeze_panes(1, 0)
    bold = book.add_format({"bold": True})
    for column, name in enumerate(header):
        sheet.set_column(column, column, _WIDTHS.get(name, max(len(name) + 2, 12)))
        sheet.write_string(0, column, name, bold)
    return sheet


def _write_row(sheet: Any, number: int, row: Sequence[Cell]) -> None:
    for column, cell in enumerate(row):
        if cell is None or cell == "":
            continue
        if isinstance(cell, str):
            sheet.write_string(number, column, cell)
        elif isinstance(cell, datetime):
            sheet.write_datetime(number, column, cell.replace(microsecond=0))
        else:
            sheet.write_number(number, column, float(cell))
