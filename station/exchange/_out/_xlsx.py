"""Records as a workbook. A ZIP archive has to be whole before any of it can be sent."""

import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import IO, Any

from station.exchange._out._selection import CHUNK, Cell, Selection

SHEET_ROWS = 1_048_576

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


def _fill(file: IO[bytes], selection: Selection, sheet_rows: int) -> None:
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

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
