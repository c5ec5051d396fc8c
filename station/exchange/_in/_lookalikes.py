"""Numbers that look like readings and are none, and readings that stand under no heading."""

from collections.abc import Sequence
from itertools import islice

from station.exchange._in._cells import Cell, cell_at, has_decimals, is_numeral, text_of
from station.exchange._in._grid import Grid
from station.exchange._in._headings import folded
from station.model import InputError, say

_ENOUGH = 5
_ATTRIBUTE = ("attribut", "attribute", "k0002")
_FILLERS = ("255", "256")


def is_count(cells: Sequence[Cell]) -> bool:
    """0, 1, 2 … or 1, 2, 3 …"""
    texts = list(map(text_of, cells))
    return any(texts == [str(n) for n, _ in enumerate(texts, start)] for start in (0, 1))


def no_readings(grid: Grid) -> set[int]:
    """A first row that numbers the columns, and the rows that Q-DAS marks as fillers."""
    numbers = set(islice(grid.body, 1)) if _numbers_columns(grid) else set()
    for place in (at for at, cell in enumerate(grid.header) if folded(cell) in _ATTRIBUTE):
        numbers |= {n for n, row in grid.body.items() if text_of(cell_at(row, place)) in _FILLERS}
    return numbers


def _numbers_columns(grid: Grid) -> bool:
    """As Russian forms do from 1, and pandas from 0. Where it could be readings, the user says."""
    rows = list(islice(grid.body.items(), _ENOUGH + 1))
    if not rows[_ENOUGH:]:
        return False
    (number, first), *others = rows
    cells = [cell for cell in first if cell != ""]
    left = first.index(cells[0])
    labels = [cell_at(row, left) for _, row in others]
    if not is_count(cells) or is_count([cells[0], *labels]):
        return False
    if len(cells) > _ENOUGH or (cells[1:] and is_count(labels)):
        return True
    if any(has_decimals(cell) for _, row in others for cell in row[left:]) and (
        cells[1:] or (not grid.top and text_of(cells[0]) == "0")
    ):
        problem = say(
            "which_rows",
            "Row {row} may only number the columns. Say which rows to read, like --rows {next}-.",
            row=number,
            next=number + 1,
        )
        raise InputError(problem)
    return False


def has_unheaded_numbers(grid: Grid, place: int, kept: Sequence[int]) -> bool:
    """A heading that is merged over several columns stands in the first."""
    beside = grid.texts(place + 1, kept)
    return 2 * sum(map(is_numeral, beside)) > len(beside) and not grid.name_at(place + 1)
