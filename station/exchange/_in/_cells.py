"""A table's cells, and how many there may be."""

import re
import unicodedata
from decimal import Decimal

from station.model import InputError, say

MOST_ROWS = 100_000
MOST_CELLS = 2_000_000

Cell = str | Decimal
Row = list[Cell]

_ODD_SPACES = re.compile(r"[\xa0\u2000-\u200a\u202f\u3000]")
_UNSEEN = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]")
_NUMERAL = re.compile(r"[+−–-]?(?:\d++(?:[.,]\d++)?|[.,]\d++)(?:[eE][+-]?\d{1,2})?")


class FailedFormula(str):
    """In the place of a cell whose formula gives an error. Its text is the cell's address."""

    __slots__ = ()


def cleaned(text: str) -> str:
    """Normalise spaces and accents, and drop invisible marks, so that like texts are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _UNSEEN.sub("", _ODD_SPACES.sub(" ", text)))
    return text.strip()


def text_of(cell: Cell) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else cell


def is_numeral(cell: Cell) -> bool:
    return isinstance(cell, Decimal) or bool(_NUMERAL.fullmatch(cell))


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def has_decimals(cell: Cell) -> bool:
    return is_numeral(cell) and not text_of(cell).lstrip("+-−").isdecimal()


def cell_at(row: Row, place: int) -> Cell:
    return row[place] if place < len(row) else ""


def width_of(row: Row) -> int:
    return next((number for number in range(len(row), 0, -1) if row[number - 1] != ""), 0)


def require_extent(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(
            say(
                "table_too_large",
                "This table is over the limit of {rows} rows or {cells} cells. Split it.",
                rows=MOST_ROWS,
                cells=MOST_CELLS,
            )
        )
