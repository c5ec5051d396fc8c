"""Whether a table's rows are one study, and not several that would be pooled."""

from bisect import bisect
from collections.abc import Sequence

from station.exchange._in._cells import Cell, cell_at, has_decimals
from station.exchange._in._grid import Grid
from station.exchange._in._headings import (
    UNITS,
    folded,
    heading_of,
    meaning_of,
    names_characteristics,
)
from station.model import InputError, printable, say

_REFERENCES = (
    *("reference", "reference value", "ref", "master", "standard", "true value"),
    *("referenz", "referenzwert", "normal", "эталон", "опорное значение"),
)
_UNITS = UNITS | dict.fromkeys(("in", "inch"), "in")


def require_one_characteristic(grid: Grid, values: Sequence[int], kept: Sequence[int]) -> None:
    for place in sorted(set(range(grid.width)) - set(values)):
        name, texts = grid.name_at(place), set(grid.texts(place, kept)) - {""}
        if (
            names_characteristics(name)
            and len({folded(x) for x in texts if not has_decimals(x)}) > 1
        ):
            problem = say(
                "several_characteristics",
                "Column “{column}” names several characteristics. Choose the rows of one, with "
                "--rows.",
                column=printable(name),
            )
            raise InputError(problem)
        if all(folded(x) in _UNITS for x in texts) and len({_UNITS[folded(x)] for x in texts}) > 1:
            problem = say(
                "several_units",
                "Column “{column}” names several units. Convert the values to one.",
                column=printable(name),
            )
            raise InputError(problem)


def require_one_table(grid: Grid, values: Sequence[int], kept: Sequence[int]) -> None:
    """A header that comes again is a page break if new labels follow. Else the user says."""
    headers = (number for number, row in grid.body.items() if grid.is_header(row))
    breaks = [number for number in headers if kept and kept[0] < number < kept[-1]]
    after = (at for at in range(max(values) + 1, grid.width) if _numbers_rows(grid, at))
    places = [*sorted(set(range(max(values))) - set(values)), *after]

    def labels_at(index: int) -> list[Cell]:
        return [cell_at(grid.body[kept[index]], at) for at in places]

    for number in breaks:
        if labels_at(bisect(kept, number)) == labels_at(0):
            problem = say(
                "second_table",
                "The header comes again in row {row}, so a second table may begin there. Say "
                "which rows to read, with --rows.",
                row=number,
            )
            raise InputError(problem)


def _numbers_rows(grid: Grid, place: int) -> bool:
    return meaning_of(grid.name_at(place)) in ("index", "part", "operator", "trial", "subgroup")


def require_one_reference(grid: Grid, values: Sequence[int], kept: Sequence[int]) -> None:
    for place in (at for at in range(grid.width) if at not in values):
        name = heading_of(grid.name_at(place)).name
        if name in _REFERENCES and len(set(grid.texts(place, kept)) - {""}) > 1:
            problem = say(
                "several_references",
                "Column “{column}” has several references, and this study is of one. Choose its "
                "rows with --rows, or make a study of linearity.",
                column=printable(grid.name_at(place)),
            )
            raise InputError(problem)
