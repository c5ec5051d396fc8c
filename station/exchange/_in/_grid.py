"""Finds a table's header in a file of any kind, and the rows below it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile
from pathlib import Path

from station.exchange._in._cells import Row, cell_at, is_numeral, require_extent, text_of, width_of
from station.exchange._in._csv import ALIGNED, SPACED, separators, split, split_all
from station.exchange._in._headings import UNITS, folded, meaning_of
from station.exchange._in._text import decode, read_bytes, require_size
from station.exchange._in._workbook import is_workbook, sheets
from station.model import InputError, say

LARGEST_TABLE = 4 * 1024 * 1024
HEADER_WITHIN = 50
_WIDEST_HEADER = 2000
_OF_READINGS = (None, "value", "housing", "journal")

# Whether a row is the header, given the row above it and the next filled ones below.
IsHeader = Callable[[Row, Row, Sequence[Row]], bool]


@dataclass(frozen=True)
class Grid:
    """Rows are numbered as in a spreadsheet. A workbook has no `separator`."""

    top: int
    above: Row
    header: Row
    body: dict[int, Row]
    separator: str

    @property
    def width(self) -> int:
        return width_of(self.header)

    def name_at(self, place: int) -> str:
        return text_of(cell_at(self.header, place) or cell_at(self.above, place))[:60]

    def texts(self, place: int, numbers: Sequence[int]) -> list[str]:
        return [text_of(cell_at(self.body[number], place)) for number in numbers]

    def is_header(self, row: Row) -> bool:
        """As at a page break."""
        return row == self.header and not all(map(is_numeral, filter(None, row)))

    def require_even(self, numbers: Sequence[int]) -> None:
        """A decimal comma between commas would shift the rest of its row."""
        width = max(self.width, width_of(self.above) if "" in self.header else 0)
        for number in numbers if self.separator else ():
            if not (width_of(row := self.body[number]) <= width and self.width <= len(row)):
                raise InputError(
                    say(
                        "ragged_row",
                        "Row {row} ends at cell {found}, but the header at cell {wanted}. "
                        "Correct that row; with decimal commas, separate the cells by "
                        "semicolons.",
                        row=number,
                        found=width_of(row),
                        wanted=self.width,
                    )
                )


@contextmanager
def table_file(path: Path) -> Iterator[bytes]:
    """A file's content. Whatever is refused meanwhile names the file before its cause."""
    try:
        yield read_bytes(path, LARGEST_TABLE)
    except InputError as error:
        raise error.at(str(path)) from None


class Source:
    """A CSV or XLSX file, told apart by its content."""

    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        require_size(len(data), LARGEST_TABLE)
        self._sheets = sheets(data) if is_workbook(data) else None
        self._separators, self._text = separators(
            "" if is_workbook(data) else decode(data, encoding)
        )

    def find(self, is_header: IsHeader) -> Grid | None:
        if self._sheets is None:
            return next(self._in_text(is_header), None)
        found = [(top, rows) for rows in self._sheets if (top := _header_number(rows, is_header))]
        if len(found) > 1:
            problem = say("several_sheets", "Several sheets have these columns. Keep only one.")
            raise InputError(problem)
        return _grid(*found[0], "") if found else None

    def bare_column(self) -> Grid | None:
        """Nothing but numbers, one to a row."""
        every = [list(split_all(self._text, "\t"))] if self._sheets is None else self._sheets
        filled = [rows for rows in every if any(map(width_of, rows))]
        if len(filled) != 1:
            return None
        body = {number: row for number, row in enumerate(filled[0], 1) if width_of(row)}
        if all(width_of(row) == 1 and is_numeral(row[0]) for row in body.values()):
            return Grid(0, [], ["1"], body, "")
        return None

    def bare_row(self) -> Grid | None:
        """Nothing but one row of numbers, turned into a column."""
        if self._sheets is not None:
            filled = [rows for rows in self._sheets if any(map(width_of, rows))]
            return _turned(filled[0], "") if len(filled) == 1 else None
        whole = (each for each in self._heads.items() if len(each[1]) == self._lines)
        return next(filter(None, (_turned(rows, separator) for separator, rows in whole)), None)

    @cached_property
    def _lines(self) -> int:
        return self._text.removesuffix("\n").count("\n") + 1

    @cached_property
    def _heads(self) -> dict[str, list[Row]]:
        return {
            each: list(split(self._text, each, HEADER_WITHIN + 10)) for each in self._separators
        }

    def _in_text(self, is_header: IsHeader) -> Iterator[Grid]:
        for separator, head in self._heads.items():
            if separator == SPACED:
                head = [_rejoined(row) for row in head]
            if (top := _header_number(head, is_header)) and _is_parted_by(
                separator, head[top - 1 :]
            ):
                rows = list(split_all(self._text, separator))
                yield _grid(
                    top, list(map(_rejoined, rows)) if separator == SPACED else rows, separator
                )


def _turned(rows: Sequence[Row], separator: str) -> Grid | None:
    """The row may begin with its name; a named one may have its numbering above it."""
    *above, row = [row[: width_of(row)] for row in rows if width_of(row)] or [[]]
    cells = list(dropwhile(lambda cell: cell == "", row))
    name = cells.pop(0) if cells and not is_numeral(cells[0]) else ""
    if len(cells) < 3 or not all(map(is_numeral, cells)) or meaning_of(name) not in _OF_READINGS:
        return None
    counts = [str(count) for count, _ in enumerate(cells, 1)]
    numbering = [list(map(text_of, each[len(row) - len(cells) :])) for each in above]
    if above and not (meaning_of(name) and numbering == [counts]):
        return None
    # Whole numbers between commas may be the halves of decimals.
    if separator == "," and not all("." in text_of(cell) for cell in cells):
        return None
    require_extent(len(cells), len(cells))
    return Grid(0, [], [name or "1"], {n: [cell] for n, cell in enumerate(cells, 1)}, "")


def _is_parted_by(separator: str, rows: Sequence[Row]) -> bool:
    if separator == ALIGNED:
        return all(len(row) == len(rows[0]) > 1 for row in rows[:12] if row)
    # A bare unit is a name cut at its comma, and decimal commas would be cut alike.
    return not (separator == "," and any(folded(cell) in UNITS for cell in rows[0]))


def _rejoined(row: Row) -> Row:
    """Where any space parts the cells, "Trial 1" and "value (mm)" are still one each."""
    cells: Row = []
    for cell in map(text_of, row):
        numbered = cell.isdecimal() and cells and meaning_of(cells[-1]) in ("trial", "part")
        if numbered or (cells and cell.strip("()[]") in UNITS):
            cells[-1] = f"{cells[-1]} {cell}"
        else:
            cells.append(cell)
    return cells


def _header_number(rows: Sequence[Row], is_header: IsHeader) -> int:
    """The number of the header's row, or 0."""
    for place, row in enumerate(rows[:HEADER_WITHIN]):
        if 0 < width_of(row) <= _WIDEST_HEADER:
            below = [each for each in rows[place + 1 : place + 11] if width_of(each)]
            if is_header(rows[place - 1] if place else [], row[: width_of(row)], below):
                return place + 1
    return 0


def _grid(top: int, rows: Sequence[Row], separator: str) -> Grid:
    header = rows[top - 1]
    body = {number: row for number, row in enumerate(rows[top:], top + 1) if width_of(row)}
    return Grid(top, rows[top - 2] if top > 1 else [], header, body, separator)
