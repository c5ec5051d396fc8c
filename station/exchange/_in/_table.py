"""The one reader of users' tables: it finds the header, and refuses what reads in two ways."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from station.exchange._in._sheets import (
    Cell,
    Row,
    is_workbook,
    separators,
    sheets,
    split,
    split_all,
)
from station.exchange._in._text import decode, read_bytes, require_size
from station.model import InputError, Message, parse_number, printable, say

LARGEST_TABLE = 4 * 1024 * 1024
HEADER_WITHIN = 50

# Case folding turns the micro sign into the Greek letter.
_UNITS = {"μm": "µm", "um": "µm", "мкм": "µm", "mm": "mm", "мм": "mm"}
_WITH_UNIT = re.compile(rf"(.+?)(?: ?[(\[]([^()\[\]]*)[)\]]|(?:, ?|[ _])({'|'.join(_UNITS)}))")
_NUMERAL = re.compile(r"[+−–-]?\d*[.,]?\d+")
_LIKE_THOUSANDS = re.compile(r"[+−–-]?[1-9]\d{0,2}[.,]\d{3}")


class _Heading(NamedTuple):
    name: str
    unit: str


class _Column(NamedTuple):
    unit: str
    cells: Mapping[int, Cell]  # By the spreadsheet's row number.


@dataclass(frozen=True)
class Table:
    """The columns asked for, without blank rows. A bad cell is refused when it is read."""

    _columns: Mapping[str, _Column]
    _separator: str = ""
    _file: str = ""

    def __contains__(self, column: str) -> bool:
        return column in self._columns

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())).cells)

    def unit(self, column: str) -> str:
        """The unit that the header states, or nothing."""
        return self._columns[column].unit

    def texts(self, column: str) -> list[str]:
        """An empty cell gives empty text."""
        cells = self._columns[column].cells.values()
        return [f"{cell:f}" if isinstance(cell, Decimal) else cell for cell in cells]

    def numbers(self, column: str, unit: str = "") -> list[Decimal]:
        """Given a unit, a header that states another is refused."""
        self._require_unit(column, unit)
        cells = self._columns[column].cells
        numbers = [self._number(cell, row, column) for row, cell in cells.items()]
        for row, problem in _doubts(cells, self._separator):
            raise self._error(problem, row, column)
        return numbers

    def filled(self, text: Collection[str]) -> dict[int, dict[str, str]]:
        """Each row's filled cells, by its number. Numbers outside `text` must read in one way."""
        rows: dict[int, dict[str, str]] = {}
        for name, column in self._columns.items():
            if name not in text:
                self._require_one_reading(name)
            for row, cell in zip(column.cells, self.texts(name), strict=True):
                rows.setdefault(row, {}).update({name: cell} if cell else {})
        return rows

    def _require_one_reading(self, column: str) -> None:
        unit, cells = self._columns[column]
        numbers = {row: cell for row, cell in cells.items() if _NUMERAL.fullmatch(str(cell))}
        for row, problem in _doubts(numbers, self._separator):
            raise self._error(problem, row, column)
        # A load may well be in thousands, whatever the other rows hold.
        for row, cell in numbers.items():
            foreign = isinstance(cell, str) and (_mark(cell) == "," or self._separator != ",")
            if foreign and unit != "mm" and _LIKE_THOUSANDS.fullmatch(str(cell)):
                raise self._error(_two_readings(str(cell)), row, column)

    def _require_unit(self, column: str, unit: str) -> None:
        if unit and self.unit(column) not in ("", unit):
            problem = say(
                "wrong_unit",
                "Column “{column}” is in {stated}, but {unit} is needed. Convert its values.",
                column=column,
                stated=printable(self.unit(column)),
                unit=unit,
            )
            raise InputError(self._in_file(problem))

    def _number(self, cell: Cell, row: int, column: str) -> Decimal:
        if cell == "":
            raise self._error(say("empty_cell", "The cell is empty. Fill it in."), row, column)
        try:
            return parse_number(cell)
        except InputError as error:
            raise self._error(error.message, row, column) from None

    def _error(self, problem: Message, row: int, column: str) -> InputError:
        return InputError(self._in_file(problem.at(f"row {row}, column “{column}”")))

    def _in_file(self, problem: Message) -> Message:
        return problem.at(self._file) if self._file else problem


def read_table_file(path: Path, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """As `read_table`; an error, now or from a cell later, names the file before its cause."""
    try:
        table = read_table(read_bytes(path, LARGEST_TABLE), columns, optional)
    except InputError as error:
        raise error.at(str(path)) from None
    return replace(table, _file=str(path))


def read_table(data: bytes, columns: Sequence[str], optional: Sequence[str] = ()) -> Table:
    """CSV or XLSX with all of `columns`, and those of `optional` that it has."""
    top, header, body, separator = _grid(data, columns)
    places = {name: _place(header, name, top) for name in (*columns, *optional)}
    found = {name: _column(header, body, at) for name, at in places.items() if at is not None}
    return Table(found, separator)


def read_whole_table(data: bytes, columns: Sequence[str]) -> Table:
    """As `read_table`, with every other column too, under its heading in lower case."""
    top, header, body, separator = _grid(data, columns)
    found: dict[str, _Column] = {}
    for place, name in enumerate(map(_folded, header)):
        if name in found:
            raise _column_twice(printable(name), top)
        if name:
            found[name] = _column(header, body, place)
        elif any(cell != "" for row in body.values() for cell in row[place : place + 1]):
            problem = say(
                "unnamed_column", "Column {number} has no name. Add one.", number=place + 1
            )
            raise InputError(problem.at(f"row {top}"))
    return Table(found, separator)


def _grid(data: bytes, columns: Sequence[str]) -> tuple[int, Row, dict[int, Row], str]:
    """The header's number, the header, the rows below it by number, and the separator."""
    require_size(len(data), LARGEST_TABLE)
    rows, separator = _sheet(data, columns) if is_workbook(data) else _csv(decode(data), columns)
    top = _header_number(rows, columns)
    header = rows[top - 1]
    body = {n: row for n, row in enumerate(rows[top:], top + 1) if _width(row)}
    if separator:
        _require_even(body, _width(header))
    return top, header, body, separator if _width(header) > 1 else ""


def _sheet(data: bytes, columns: Sequence[str]) -> tuple[list[Row], str]:
    fitting = [rows for rows in sheets(data) if _header_number(rows, columns)]
    if not fitting:
        raise _no_header(columns)
    if len(fitting) > 1:
        raise InputError(say("several_sheets", "Several sheets have these columns. Keep only one."))
    return fitting[0], ""


def _csv(text: str, columns: Sequence[str]) -> tuple[list[Row], str]:
    candidates, text = separators(text)
    for separator in candidates:
        head = list(split(text, separator, HEADER_WITHIN))
        top = _header_number(head, columns)
        # A bare unit is a name cut at its comma, and decimal commas would be cut alike.
        if top and not (separator == "," and any(_folded(c) in _UNITS for c in head[top - 1])):
            return list(split_all(text, separator)), separator
    raise _no_header(columns)


def _no_header(columns: Sequence[str]) -> InputError:
    return InputError(
        say(
            "no_header",
            "None of the first {rows} rows names all of these columns: {columns}. "
            "Add a header row with each name in a cell of its own.",
            rows=HEADER_WITHIN,
            columns=", ".join(columns),
        )
    )


def _header_number(rows: Sequence[Row], columns: Sequence[str]) -> int:
    """The number of the header's row, or 0."""
    for number, row in enumerate(rows[:HEADER_WITHIN], 1):
        if all(any(_names(cell, name) for cell in row) for name in columns):
            return number
    return 0


def _folded(cell: Cell) -> str:
    return " ".join(str(cell).casefold().split())


def _heading(cell: Cell) -> _Heading:
    text = _folded(cell)
    if not (match := _WITH_UNIT.fullmatch(text)):
        return _Heading(text, "")
    unit = (match[2] or match[3] or "").strip()
    return _Heading(match[1], _UNITS.get(unit, unit))


def _names(cell: Cell, name: str) -> bool:
    text, wanted = _folded(cell), _folded(name)
    return text == wanted or (text.startswith(wanted) and _heading(cell).name == wanted)


def _place(header: Row, name: str, row: int) -> int | None:
    places = [place for place, cell in enumerate(header) if _names(cell, name)]
    if len(places) > 1:
        raise _column_twice(name, row)
    return places[0] if places else None


def _column_twice(name: str, row: int) -> InputError:
    return InputError(
        say(
            "column_twice",
            "Row {row} names the column “{column}” more than once. Rename the others.",
            row=row,
            column=name,
        )
    )


def _column(header: Row, body: Mapping[int, Row], place: int) -> _Column:
    return _Column(_heading(header[place]).unit, {n: row[place] for n, row in body.items()})


def _width(row: Row) -> int:
    return max((number for number, cell in enumerate(row, 1) if cell != ""), default=0)


def _require_even(body: Mapping[int, Row], width: int) -> None:
    for number, row in body.items():
        if not _width(row) <= width <= len(row):
            raise InputError(
                say(
                    "ragged_row",
                    "Row {row} ends at cell {found}, but the header at cell {wanted}. "
                    "Mend that row; with decimal commas, separate the cells by semicolons.",
                    row=number,
                    found=_width(row),
                    wanted=width,
                )
            )


def _doubts(cells: Mapping[int, Cell], separator: str) -> Iterator[tuple[int, Message]]:
    """The rows where a comma or a point may not be the decimal mark."""
    marked = {n: cell for n, cell in cells.items() if isinstance(cell, str) and _mark(cell)}
    if not marked:
        return
    top, first = next(iter(marked.items()))
    for row, cell in marked.items():
        if _mark(cell) != _mark(first):
            yield row, _mixed_marks(cell, first, top)
    if _may_group(marked.values(), separator, among_others=len(marked) < len(cells)):
        yield top, _two_readings(first)


def _mark(number: str) -> str:
    return "," if "," in number else "." if "." in number else ""


def _may_group(numbers: Iterable[str], separator: str, *, among_others: bool) -> bool:
    """Whether numbers like 1,234 may be thousands, with none like 1,5 to settle it."""
    first, *others = numbers
    if not all(map(_LIKE_THOUSANDS.fullmatch, (first, *others))):
        return False
    if _mark(first) == ",":
        return separator == "," or (among_others and separator != ";")
    return among_others and separator in (";", "\t")


def _mixed_marks(value: str, other: str, row: int) -> Message:
    return say(
        "mixed_marks",
        "{value} has another decimal mark than {other} in row {row}. Use one mark throughout.",
        value=value,
        other=other,
        row=row,
    )


def _two_readings(value: str) -> Message:
    return say(
        "ambiguous_cell",
        "{value} can be read in two ways. Remove a thousands separator; "
        "if it is a decimal mark, add a 0 at the end.",
        value=value,
    )
