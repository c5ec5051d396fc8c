"""A sheet with a block of rows for each appraiser, under a line like "Operator: A"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from station.exchange._in._cells import Row, cell_at, text_of
from station.exchange._in._grid import Grid
from station.exchange._in._headings import meaning_of, places_of

_NAMED = re.compile(r"([^:]{1,40}): ?(\S.{0,60})")


def with_appraisers(grid: Grid, rows: Sequence[Row]) -> Grid:
    """Add a column of appraisers, if such lines stand both above the header and below it."""
    if places_of(grid.header, "operator"):
        return grid
    names = {n: name for n, row in enumerate(rows, 1) if (name := _appraiser_in(row))}
    first = [number for number in names if number < grid.top]
    if not first or len(first) == len(names):
        return grid
    body, current = {}, ""
    for number in sorted({first[-1], *names, *grid.body} - set(first[:-1])):
        if number in names:
            current = names[number]
        elif not grid.is_header(grid.body[number]):
            row = grid.body[number]
            headed = [cell_at(row, place) for place in range(grid.width)]
            body[number] = [*headed, current, *row[grid.width :]]
    return replace(grid, above=[], header=[*grid.header[: grid.width], "operator"], body=body)


def _appraiser_in(row: Row) -> str | None:
    cells = [cell for cell in row if cell != ""]
    found = _NAMED.fullmatch(" ".join(map(text_of, cells))) if 0 < len(cells) <= 2 else None
    return found[2] if found and meaning_of(found[1]) == "operator" else None
