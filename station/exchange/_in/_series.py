"""Readings in time order, down one column or with a subgroup across each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import groupby

from station.exchange._in._cells import Row, has_decimals, is_numeral
from station.exchange._in._column import Column
from station.exchange._in._grid import Grid
from station.exchange._in._headings import heading_of, marks_of, meaning_of, places_of
from station.exchange._in._layout import Layout, first_rows, which_column
from station.exchange._in._one_table import require_one_reference
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._rows import Rows, which_rows
from station.exchange._in._source import Source
from station.exchange._in._table import grid_with, names_at, places_named
from station.model import InputError, Message, say

PAIRED = ("first", "second")
_MOST_IN_A_SUBGROUP = 12


@dataclass(frozen=True)
class StudyData:
    """`said` tells how the file was read; its first sentence is only what was counted."""

    groups: list[list[Decimal]]
    said: tuple[Message, ...]
    # Those that a Q-DAS file states.
    limits: tuple[Decimal | None, Decimal | None] = (None, None)


@dataclass(frozen=True)
class Pairs:
    first: list[Decimal]
    second: list[Decimal]
    has_unit: bool
    said: tuple[Message, ...]


def read_pairs(data: bytes, told: Pointing = UNTOLD) -> Pairs:
    """Two series on the same parts, in µm."""
    grid = grid_with(Source(data, told), PAIRED)
    places = places_named(grid, PAIRED)
    rows = Rows(grid, places)
    first, second = map(rows.column, places)
    count = say(
        "read", "Read {count} {count:bush|bushes}, each measured twice.", count=len(rows.kept)
    )
    return Pairs(first.numbers("µm"), second.numbers("µm"), bool(first.unit), (count, *rows.said()))


def read_series(
    data: bytes,
    columns: Sequence[str] = (),
    subgroup: str | None = None,
    told: Pointing = UNTOLD,
    *,
    of_one_part: bool = False,
) -> StudyData:
    named = (*columns, *filter(None, [subgroup]))
    source = Source(data, told, named)
    grid = grid_with(source, named) if columns else _found(source, named)
    by = places_named(grid, [subgroup])[0] if subgroup else None
    places = places_named(grid, columns) if columns else _places(grid, by)
    rows = Rows(grid, places)
    if not (columns or places[1:]) and _has_unheaded_numbers(grid, places[0] + 1, rows.kept):
        raise which_column(grid)
    if of_one_part:
        require_one_reference(grid, places, rows.kept)
    read = [_by_row(rows.column(place), gaps=place != places[0]) for place in places]
    groups = [[column[n] for column in read if n in column] for n in rows.kept]
    notes = list(rows.said())
    if by is not None:
        groups = _grouped(groups, rows.labels(by), notes)
    elif places[1:] and _has_subgroups_down(grid, places, rows.kept):
        groups = [list(column.values()) for column in read]
    names, count = names_at(grid, places), sum(map(len, groups))
    counted = say(
        "read", "Read {count} {count:value|values} from {columns}.", count=count, columns=names
    )
    if count > len(groups):
        counted = say(
            "read",
            "Read {count} {count:value|values} in {groups} {groups:subgroup|subgroups} from "
            "{columns}.",
            count=count,
            groups=len(groups),
            columns=names,
        )
    return StudyData(groups, (counted, *notes), source.limits.get(grid.sheet, (None, None)))


def _found(source: Source, named: Sequence[str]) -> Grid:
    def is_header(above: Row, row: Row, below: Sequence[Row], *, known: bool) -> bool:
        labels = [places_of(row, name) for name in named]
        # In a lone heading, a separator shows that the row was parted by the wrong one.
        is_whole = len(row) > 1 or not set(heading_of(row[0]).name) & set(",;")
        layout = Layout(above, row, below, [places[0] for places in labels if places])
        return all(labels) and is_whole and layout.is_a_header(by_known_headings=known)

    if not named and (bare := source.bare_row() or source.bare_column()):
        return bare
    for known in (True, False):
        if grid := source.find(partial(is_header, known=known)):
            return grid
    likely = source.likely()
    if named or not likely.body:
        return grid_with(source, ("value", *named))
    if not likely.top or any(map(is_numeral, likely.header)):
        raise which_column(likely)
    return likely


def _places(grid: Grid, by: int | None) -> list[int]:
    if not grid.top and grid.width == 1:
        _require_no_zero_heading(grid)
        return [0]
    layout = Layout(grid.above, grid.header, first_rows(grid), [] if by is None else [by])
    places = layout.readings()
    if not places:
        raise which_column(grid)
    marks = [list(layout.marks.get(place, {}).values()) for place in places]
    if places[1:] and marks != [[str(count)] for count in range(1, len(places) + 1)]:
        raise which_column(grid)
    return places


def _require_no_zero_heading(grid: Grid) -> None:
    """Ask about a first row of 0, which is what pandas writes over a column with no name."""
    (number, first), *others = grid.body.items()
    if first == ["0"] and not grid.pointed and any(has_decimals(row[0]) for _, row in others):
        raise which_rows(number)


def _has_unheaded_numbers(grid: Grid, place: int, kept: Sequence[int]) -> bool:
    """A heading that is merged over several columns stands in the first."""
    cells = grid.texts(place, kept)
    return not grid.name_at(place) and 2 * sum(map(is_numeral, cells)) > len(cells)


def _has_subgroups_down(grid: Grid, places: Sequence[int], rows: Sequence[int]) -> bool:
    """Whether each column is a subgroup: under "Subgroup 1", or beside the labels x1, x2 …"""
    if all("subgroup" in marks_of(grid.header[place]) for place in places):
        return True
    if not all(is_numeral(grid.header[place]) for place in places):
        return False
    trials = [str(count) for count, _ in enumerate(rows, 1)]
    labels = [grid.texts(at, rows) for at in range(min(places))]
    if any([marks_of(text).get("trial") for text in texts] == trials for texts in labels):
        return True
    if trials in labels and any(meaning_of(text) == "value" for texts in labels for text in texts):
        return True
    if 1 < len(rows) <= _MOST_IN_A_SUBGROUP < len(places):
        problem = say(
            "which_way",
            "A subgroup could be a row or a column here. Label the readings of a subgroup x1, x2 …",
        )
        raise InputError(problem)
    return False


def _by_row(column: Column, *, gaps: bool) -> dict[int, Decimal]:
    """With `gaps`, a subgroup may be short."""
    if gaps:
        column = replace(column, cells={n: x for n, x in column.cells.items() if x != ""})
    return dict(zip(column.cells, column.numbers(), strict=True))


def _grouped(
    rows: Sequence[list[Decimal]], labels: Sequence[str], notes: list[Message]
) -> list[list[Decimal]]:
    runs = list(_runs(rows, labels))
    if len(runs) == len(set(labels)):
        return [values for _, values in runs]
    sizes = {len(values) for _, values in runs}
    if min(sizes) > len(rows[0]):
        notes.append(
            say("names_return", "A name comes back after others. Each run of it is a new subgroup.")
        )
        return [values for _, values in runs]
    if max(sizes) > len(rows[0]):
        problem = say(
            "names_mixed",
            "Some rows of one subgroup lie together, and some apart. Give each subgroup a name of "
            "its own, and put its rows together.",
        )
        raise InputError(problem)
    notes.append(
        say(
            "names_gathered",
            "Rows of one name lie apart, and were gathered into one subgroup. If the names are "
            "times of day, add the date to them.",
        )
    )
    gathered: dict[str, list[Decimal]] = {}
    for label, values in runs:
        gathered.setdefault(label, []).extend(values)
    return list(gathered.values())


def _runs(
    rows: Sequence[list[Decimal]], labels: Sequence[str]
) -> Iterator[tuple[str, list[Decimal]]]:
    for label, run in groupby(zip(labels, rows, strict=True), key=lambda pair: pair[0]):
        yield label, [value for _, row in run for value in row]
