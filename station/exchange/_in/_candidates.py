"""The columns that could hold a study's readings, and what to ask when several could."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from station.exchange._in._cells import Row, cell_at, has_decimals, is_numeral, text_of, width_of
from station.exchange._in._grid import Grid
from station.exchange._in._headings import folded, heading_of, is_named, marks_of, meaning_of
from station.exchange._in._lookalikes import is_count
from station.exchange._in._table import headings_of, place_of
from station.model import InputError, printable, say

_ROWS_LOOKED_AT = 20
_CONDITIONS = ("temp", "temperature", "temperatur", "температура")
_TRIAL_OR_VALUE = ("messung", "измерение", "замер")


def places_named(grid: Grid, names: Sequence[str]) -> list[int]:
    places = [place for name in names if (place := place_of(grid, name)) is not None]
    if len(set(places)) < len(places):
        raise InputError(say("column_twice", "One column is named twice. Name each once."))
    return places


def names_at(grid: Grid, places: Sequence[int]) -> str:
    names = [f"“{printable(grid.name_at(place))}”" for place in places]
    return ", ".join(names) if len(names) <= 6 else f"{names[0]} … {names[-1]}"


def unknown_numbers(header: Row, below: Sequence[Row]) -> list[int]:
    """The columns of numbers under a heading that is none of the usual ones."""
    return [
        place
        for place, cell in enumerate(header)
        if cell != ""
        and not is_numeral(cell)
        and (not meaning_of(cell) or heading_of(cell).name in _TRIAL_OR_VALUE)
        and 2 * sum(is_numeral(cell_at(row, place)) for row in below) > len(below)
    ]


def rivals_of(header: Row, below: Sequence[Row], place: int) -> list[int]:
    """Under "Measurement", "Result" or "X" may stand a count, a nominal size, a 1 for good or the
    row's mean. Gives the other columns that then look as much like readings."""
    again = re.compile(rf"{re.escape(folded(header[place]))}\.\d+")  # From R or pandas.
    twins = [at for at, cell in enumerate(header) if again.fullmatch(folded(cell))]
    if twins or is_named(header[place], "value"):
        return twins
    if below[4:] and is_count([cell_at(row, place) for row in below]):
        return [at for at in unknown_numbers(header, below) if at != place]
    own = {text_of(cell) for row in below if is_numeral(cell := cell_at(row, place))}
    is_measured = len(own) > 1 and not all(map(str.isdecimal, own))
    others = {*counted_across(header), *(() if is_measured else unknown_numbers(header, below))}
    return [
        at
        for at in sorted(others - {place})
        if heading_of(header[at]).name not in _CONDITIONS
        and len({x for row in below if has_decimals(x := cell_at(row, at))}) > 1
    ]


def which_column(grid: Grid) -> InputError:
    """Names every column that has numbers. One whose heading is not its own goes by its place."""
    rows = list(grid.body.values())[:_ROWS_LOOKED_AT]
    places = range(max(map(width_of, (grid.header, *rows))))
    numeric = [at for at in places if any(is_numeral(cell_at(row, at)) for row in rows)]
    names = Counter(folded(grid.name_at(at)) for at in places)
    header: Row = [grid.name_at(at) * (names[folded(grid.name_at(at))] == 1) for at in places]
    problem = say(
        "which_column",
        "The readings could be in {columns}. Name theirs with --column, once for each.",
        columns=headings_of(replace(grid, above=[], header=header), numeric or places),
    )
    return InputError(problem)


def counted_across(header: Row) -> list[int]:
    """x1, x2 … or 1, 2 …; but D1 and D2 may be two diameters."""
    marks = {place: each for place, each in enumerate(map(marks_of, header)) if len(each) == 1}
    numbers = {at: mark for at, each in marks.items() for mark in each.values() if mark.isdecimal()}
    counted = list(numbers.values()) == [str(count) for count in range(1, len(numbers) + 1)]
    headed = len(numbers) < len(header) or not any(map(is_numeral, header))
    return list(numbers) if len(numbers) > 1 and counted and headed else []
