"""One column of a table, as text or as numbers. What reads in two ways is refused."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from station.exchange._in._cells import Cell, FailedFormula, cell_at, is_numeral, text_of
from station.exchange._in._grid import Grid
from station.exchange._in._headings import heading_of, meaning_of
from station.model import InputError, Message, parse_number, printable, say

_LIKE_THOUSANDS = re.compile(r"[+−–-]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE = re.compile(r"[+−–-]?\d+")
_CUT = say(
    "comma_cut",
    "These look like numbers that were cut at their decimal comma. "
    "Save the file with semicolons between its cells.",
)


@dataclass(frozen=True)
class Column:
    """`cells` go by the spreadsheet's row numbers."""

    name: str
    unit: str
    cells: Mapping[int, Cell]
    separator: str
    looks_cut: bool

    @classmethod
    def of(cls, grid: Grid, place: int, rows: Sequence[int], name: str = "") -> Self:
        cells = {number: cell_at(grid.body[number], place) for number in rows}
        for cell in cells.values():
            if isinstance(cell, FailedFormula):
                problem = say(
                    "failed_formula",
                    "The formula in cell {cell} gives an error. Correct it or clear the cell.",
                    cell=cell,
                )
                raise InputError(problem)
        return cls(
            printable(name or grid.name_at(place)),
            heading_of(grid.name_at(place)).unit,
            cells,
            grid.separator if grid.width > 1 else "",
            _looks_cut(grid, place, cells),
        )

    def texts(self) -> list[str]:
        return list(map(text_of, self.cells.values()))

    def numbers(self, unit: str = "") -> list[Decimal]:
        self.require_unit(unit)
        if self.looks_cut:
            raise self._error(_CUT, next(iter(self.cells)))
        numbers = [self._number(cell, row) for row, cell in self.cells.items()]
        self._require_clear_mark(self.cells)
        return numbers

    def require_unit(self, unit: str) -> None:
        """Given a unit, a header that states another is refused."""
        if unit and self.unit not in ("", unit):
            problem = say(
                "wrong_unit",
                "Column “{column}” is in {stated}, but {unit} is needed. Convert its values.",
                column=self.name,
                stated=printable(self.unit),
                unit=unit,
            )
            raise InputError(problem)

    def require_one_reading(self) -> None:
        """For a column that may hold words too."""
        numbers = {row: cell for row, cell in self.cells.items() if is_numeral(cell)}
        self._require_clear_mark(numbers)
        # A load may well be in thousands, whatever the other rows hold.
        for row, cell in numbers.items():
            foreign = isinstance(cell, str) and (_mark(cell) == "," or self.separator != ",")
            if foreign and self.unit != "mm" and _LIKE_THOUSANDS.fullmatch(str(cell)):
                raise self._error(_two_readings(str(cell)), row)

    def _error(self, problem: Message, row: int) -> InputError:
        return InputError(problem.at(f"row {row}, column “{self.name}”"))

    def _require_clear_mark(self, cells: Mapping[int, Cell]) -> None:
        """Refuse numbers whose comma or point may not be the decimal mark."""
        marked = {n: cell for n, cell in cells.items() if isinstance(cell, str) and _mark(cell)}
        if not marked:
            return
        top, first = next(iter(marked.items()))
        for row, cell in marked.items():
            if _mark(cell) != _mark(first):
                raise self._error(_mixed_marks(cell, first, top), row)
        if _may_group(marked.values(), self.separator, among_others=len(marked) < len(cells)):
            raise self._error(_two_readings(first), top)

    def _number(self, cell: Cell, row: int) -> Decimal:
        if cell == "":
            raise self._error(say("empty_cell", "The cell is empty. Fill it in."), row)
        try:
            return parse_number(cell)
        except InputError as error:
            raise self._error(error.message, row) from None


def _looks_cut(grid: Grid, place: int, cells: Mapping[int, Cell]) -> bool:
    """Whole numbers between commas, with their decimals in a column that is meant for more."""
    wholes = set(map(text_of, cells.values()))
    if grid.separator != "," or not all(map(_WHOLE.fullmatch, wholes)):
        return False
    after = [text_of(cell_at(grid.body[number], place + 1)) for number in cells]
    digits = {text for text in after if text}
    meaning = meaning_of(cell_at(grid.header, place + 1))
    if not (all(map(str.isdecimal, digits)) and 2 * after.count("") < len(after)):
        return False
    if meaning in ("part", "operator", "trial", "index", "subgroup"):
        # A numbering does not jump about.
        jumps = len(digits) > 4 and after != sorted(after)
        return len(wholes) <= 2 and jumps and min(map(len, digits)) > 2
    padded = any(len(text) > 1 and text[0] == "0" for text in digits)
    return padded or meaning == "note" or (len(wholes) <= 2 and len(digits) > 4 and not meaning)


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
