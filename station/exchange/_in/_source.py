"""Finds a table's header in a file of any kind."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from itertools import dropwhile, islice
from pathlib import Path

from station.exchange._in._blocks import with_appraisers
from station.exchange._in._cells import (
    Cell,
    Row,
    has_decimals,
    is_numeral,
    require_extent,
    text_of,
    width_of,
)
from station.exchange._in._csv import ALIGNED, SPACED, separators, split, split_all
from station.exchange._in._grid import Grid
from station.exchange._in._headings import (
    UNITS,
    folded,
    heading_of,
    is_a_place,
    meaning_of,
    places_of,
)
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._qdas import is_qdas, read_qdas
from station.exchange._in._text import decode, read_bytes, require_size
from station.exchange._in._workbook import is_workbook, sheets
from station.model import InputError, printable, say

LARGEST_TABLE = 4 * 1024 * 1024
HEADER_WITHIN = 50
ROWS_BELOW, _WIDEST_HEADER = 10, 2000
_OF_READINGS = (None, "value", "housing", "journal")

# Whether a row is the header, given the row above it and the next filled ones below.
IsHeader = Callable[[Row, Row, Sequence[Row]], bool]


@contextmanager
def table_file(path: Path) -> Iterator[bytes]:
    """A file's content. Whatever is refused meanwhile names the file before its cause."""
    try:
        yield read_bytes(path, LARGEST_TABLE)
    except InputError as error:
        raise error.at(str(path)) from None


class Source:
    """A CSV, XLSX or Q-DAS file, told apart by its content. The last has a sheet for each
    characteristic."""

    def __init__(self, data: bytes, told: Pointing = UNTOLD, columns: Sequence[str] = ()) -> None:
        """`columns` are those that the user has named."""
        require_size(len(data), LARGEST_TABLE)
        self.told = told
        self.limits: dict[str, tuple[Decimal | None, Decimal | None]] = {}
        self._sheets = sheets(data) if is_workbook(data) else None
        text = "" if is_workbook(data) else decode(data, told.encoding)
        if not (text.strip() or self._filled()):
            raise InputError(say("empty_file", "The file is empty."))
        if is_qdas(text):
            self._take_qdas(text, columns)
        self._separators, self._text = separators(text)
        self.sheet_names = list(self._sheets or ())
        if told.sheet is not None:
            self._sheets = self._only(told.sheet)
        elif self.limits and columns and not is_a_place(columns[0]):
            self._sheets = self._only(columns[0])
        # Any row has a third column, so such a name cannot show which is the header.
        if told.header is None and any(map(is_a_place, (*columns, *told.names))):
            self.told = told.model_copy(update={"header": self.likely().top})

    def find(self, is_header: IsHeader) -> Grid | None:
        if self._sheets is None:
            return next(self._in_text(is_header), None)
        tops = {name: self._top_of(rows, is_header) for name, rows in self._sheets.items()}
        found = {name: top for name, top in tops.items() if top is not None}
        if len(found) > 1:
            raise _which_sheet(list(found))
        return next((self._grid(top, self._sheets[x], "", x) for x, top in found.items()), None)

    def likely(self) -> Grid:
        """The table under the first row of words that is as wide as most, to show to the user."""
        name, rows, separator = self.shown()
        head = rows[:HEADER_WITHIN]
        widths = Counter(filter(None, map(width_of, head)))
        usual = max(widths, key=lambda width: (widths[width], width), default=0)
        wide = ((n, row) for n, row in enumerate(head, 1) if width_of(row) >= usual)
        worded = (n for n, row in wide if _is_of_headings(row))
        top = next(worded if usual else iter(()), 0)
        if self.told.header is not None:
            top = min(self.told.header, len(rows))
        return self._grid(top, rows, separator, name)

    def shown(self) -> tuple[str, list[Row], str]:
        """The name, the rows and the separator of the first sheet that has anything."""
        if self._sheets is not None:
            filled = ((name, rows, "") for name, rows in self._filled().items())
            return next(filled, ("", [], ""))
        parted = (x for x, head in self._heads.items() if 2 * _wide(head) >= max(1, _filled(head)))
        separator = next(parted, self._separators[0])
        return "", self._rows(separator), separator

    def bare_column(self) -> Grid | None:
        """Nothing but numbers, one to a row."""
        try:
            every = {"": self._rows("\t")} if self._sheets is None else self._filled()
        except InputError:  # Tabs do not part it. If no separator does, that is said later.
            return None
        if len(every) != 1:
            return None
        grid = self._grid(0, next(iter(every.values())), "", "")
        is_bare = all(width_of(row) == 1 and is_numeral(row[0]) for row in grid.body.values())
        return grid if grid.body and is_bare else None

    def bare_row(self) -> Grid | None:
        """Nothing but one row of numbers, turned into a column."""
        if self._sheets is not None:
            filled = list(self._filled().values())
            return _turned(filled[0], "") if len(filled) == 1 else None
        lines = self._text.removesuffix("\n").count("\n") + 1
        whole = (each for each in self._heads.items() if len(each[1]) == lines)
        return next(filter(None, (_turned(rows, separator) for separator, rows in whole)), None)

    def _take_qdas(self, text: str, columns: Sequence[str]) -> None:
        """All have one heading, so that no characteristic's name is weighed as a heading is."""
        self._sheets = {}
        heading = columns[0] if columns and not is_a_place(columns[0]) else "value"
        for each in (x for x in read_qdas(text)[1] if x.is_a_value):
            name = each.name
            name = f"{name} ({each.keys['K2001']})" if name in self._sheets else name
            self._sheets[name] = [[cell] for cell in (heading, *each.counting)]
            self.limits[name] = each.limits

    def _only(self, wanted: str) -> dict[str, list[Row]]:
        every = self._sheets or {}
        alike = [name for name in every if folded(name) == folded(wanted)]
        name = alike[0] if len(alike) == 1 else wanted
        if name in every:
            return {name: every[name]}
        if self._sheets is None:
            raise InputError(say("no_sheets", "This file has no sheets. Leave --sheet out."))
        raise _which_sheet(self.sheet_names)

    def _filled(self) -> dict[str, list[Row]]:
        return {name: rows for name, rows in (self._sheets or {}).items() if _filled(rows)}

    @cached_property
    def _heads(self) -> dict[str, list[Row]]:
        most = max(HEADER_WITHIN, self.told.header or 0) + ROWS_BELOW
        return {x: _parted(list(split(self._text, x, most)), x) for x in self._separators}

    def _rows(self, separator: str) -> list[Row]:
        return _parted(list(split_all(self._text, separator)), separator)

    def _in_text(self, is_header: IsHeader) -> Iterator[Grid]:
        # A header that is pointed at cannot show the separator by its words.
        only = None if self.told.header is None else self.shown()[2]
        for separator, head in self._heads.items():
            top = self._top_of(head, is_header) if only in (None, separator) else None
            if top is not None and _is_parted_by(separator, head[max(0, top - 1) :]):
                yield self._grid(top, self._rows(separator), separator, "")

    def _top_of(self, rows: Sequence[Row], is_header: IsHeader) -> int | None:
        """The number of the header's row. It is 0 if the user has said that there is none."""
        told = self.told.header
        for top in range(1, HEADER_WITHIN + 1) if told is None else [told]:
            if top > len(rows):
                break
            row = self._header(top, rows)
            if 0 < width_of(row) <= _WIDEST_HEADER:
                under = enumerate(rows[top:], top + 1)
                taken = (x for number, x in under if width_of(x) and self.told.takes(number))
                below = list(islice(taken, ROWS_BELOW))
                if is_header(rows[top - 2] if top > 1 else [], row[: width_of(row)], below):
                    return top
        return None

    def _header(self, top: int, rows: Sequence[Row]) -> Row:
        widest = max(map(width_of, rows[:HEADER_WITHIN]), default=0)
        header: Row = list(rows[top - 1]) if top else [f"#{n + 1}" for n in range(widest)]
        renamed = {at: name for x, name in self.told.names.items() for at in places_of(header, x)}
        header += [""] * (max(renamed, default=-1) + 1 - len(header))
        taken = set(renamed.values())
        others = ["-" if folded(cell) in taken else cell for cell in header]
        return [
            _renamed(x, renamed[at]) if at in renamed else others[at] for at, x in enumerate(header)
        ]

    def _grid(self, top: int, rows: Sequence[Row], separator: str, sheet: str) -> Grid:
        under = enumerate(rows[top:], top + 1)
        body = {number: row for number, row in under if width_of(row) and self.told.takes(number)}
        above, pointed = rows[top - 2] if top > 1 else [], self.told.rows is not None
        grid = Grid(top, above, self._header(top, rows), body, separator, pointed, sheet)
        return with_appraisers(grid, rows)


def _renamed(heading: Cell, name: str) -> str:
    """The new name keeps a unit of length, so that micrometres are not taken for millimetres."""
    unit = heading_of(heading).unit
    is_a_length = unit in (*UNITS.values(), "in", "inch")
    return f"{name} [{unit}]" if name and is_a_length else name or "-"


def _which_sheet(names: Sequence[str]) -> InputError:
    problem = say(
        "several_sheets",
        "It could be any of {sheets}. Choose one with --sheet.",
        sheets=", ".join(f"“{printable(name[:60])}”" for name in names[:20]),
    )
    return InputError(problem)


def _filled(rows: Sequence[Row]) -> int:
    return sum(width_of(row) > 0 for row in rows)


def _wide(rows: Sequence[Row]) -> int:
    return sum(width_of(row) > 1 for row in rows)


def _parted(rows: list[Row], separator: str) -> list[Row]:
    return list(map(_rejoined, rows)) if separator == SPACED else rows


def _is_of_headings(row: Row) -> bool:
    """Whether it has words, or else 1, 2 … as over trials."""
    numbers = [text_of(cell) for cell in row if is_numeral(cell)]
    is_counted = numbers[:2] == ["1", "2"] and not is_numeral(row[0])
    return (is_counted or not is_numeral(row[-1])) and not any(map(has_decimals, row))


def _turned(rows: Sequence[Row], separator: str) -> Grid | None:
    """Make a column of one row of numbers, which may have a name, and then a numbering above."""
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
