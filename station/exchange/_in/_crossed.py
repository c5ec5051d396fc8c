"""The readings of a gauge R&R, with its parts, appraisers or trials down the rows or across."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._in._candidates import (
    names_at,
    places_named,
    which_column,
)
from station.exchange._in._cells import Row, has_digit
from station.exchange._in._form import with_trials_apart
from station.exchange._in._grid import Grid
from station.exchange._in._headings import as_first_spelt, folded, meaning_of, places_of
from station.exchange._in._layout import (
    SIDES,
    Layout,
    heads_readings,
    is_in_doubt,
    layout_of,
    trial_place,
)
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._rows import Rows
from station.exchange._in._source import Source
from station.exchange._in._table import grid_with, headings_of
from station.model import InputError, Message, say

_ALONE = "–"
_NOBODY = say(
    "unnamed_appraisers",
    "There seem to be several appraisers. Head their column “Appraiser”, or put each name over "
    "the first of that person's trials.",
)
_SWAPPED = say(
    "swapped",
    "There are more appraisers than parts. If their columns are swapped, name them with --part "
    "and --operator.",
)


@dataclass(frozen=True)
class Crossed:
    parts: list[str]
    operators: list[str]
    values: list[Decimal]
    said: tuple[Message, ...]


def read_crossed(
    data: bytes,
    columns: Sequence[str] = (),
    part: str | None = None,
    operator: str | None = None,
    told: Pointing = UNTOLD,
) -> Crossed:
    names = {"part": part or "part", "operator": operator or "operator"}
    stated = [*columns, *filter(None, (part, operator))]
    source = Source(data, told, stated)

    def is_header(above: Row, row: Row, below: Sequence[Row]) -> bool:
        labels, values = layout_of(above, row, below, names, columns)
        has_stated = all(places_of(row, name) or places_of(above, name) for name in stated)
        return has_stated and any(labels.values()) and heads_readings(list(values), labels, below)

    grid = source.find(is_header)
    if grid is None:
        likely = source.likely()
        has_stated = all(places_of(likely.header, name) for name in stated)
        grid = likely if has_stated else grid_with(source, stated)
        if not any(places_of(grid.header, name) for name in names.values()):
            raise _which_columns(grid)
    places_named(grid, stated)
    grid = with_trials_apart(grid)
    layout = layout_of(grid.above, grid.header, list(grid.body.values())[:10], names, columns)
    if not layout.values:
        raise which_column(grid)
    return _read(grid, layout, stated=bool(columns))


def _which_columns(grid: Grid) -> InputError:
    problem = say(
        "which_column",
        "Say which of {columns} is which: the parts with --part, the appraisers with --operator, "
        "and the readings with --column. If each part has a column, give --column for each, and no "
        "--part.",
        columns=headings_of(grid),
    )
    return InputError(problem)


def _read(grid: Grid, layout: Layout, *, stated: bool) -> Crossed:
    places = list(layout.values)
    rows = Rows(grid, places, layout.labels["operator"])
    if not stated and is_in_doubt(grid, layout):
        raise which_column(grid)
    if any(found[1:] for found in layout.labels.values()):
        raise _which_columns(grid)
    down = {side: rows.labels(found[0]) for side, found in layout.labels.items() if found}
    if "operator" in down:
        down["operator"] = as_first_spelt(down["operator"])
    across = {
        side: _across(side, grid, layout, down, rows.kept) for side in SIDES if side not in down
    }
    if not stated and not all(_is_surely_across(side, grid, layout) for side in across):
        raise _which_columns(grid)
    readings = [rows.column(place).numbers() for place in places]
    cells = [(row, at) for row in range(len(rows.kept)) for at in range(len(places))]
    parts, operators = (
        [down[side][row] if side in down else across[side][at] for row, at in cells]
        for side in SIDES
    )
    values = [readings[at][row] for row, at in cells]
    notes = (*rows.said(), *_repeats(grid, layout, rows.kept, down))
    return Crossed(
        parts, operators, values, (*_said(parts, operators, names_at(grid, places)), *notes)
    )


def _is_surely_across(side: str, grid: Grid, layout: Layout) -> bool:
    """D1 and D2 are two characteristics, if some other column could name the parts or people."""
    if all(side in marks or "letter" not in marks for marks in layout.values.values()):
        return True
    taken = {*layout.values, *(at for places in layout.labels.values() for at in places)}
    others = (grid.name_at(at) for at in range(grid.width) if at not in taken)
    could_be = (None, "index") if side == "part" else (None,)
    named = (name for name in others if name and meaning_of(name.split()[0]) != "summary")
    return not any(meaning_of(name) in could_be for name in named)


def _across(
    side: str, grid: Grid, layout: Layout, down: Mapping[str, list[str]], kept: Sequence[int]
) -> list[str]:
    """Each column's part or appraiser, where the rows do not give it."""
    every = list(layout.values.values())
    for key in (side, "over", "letter"):
        marks = [each.get(key, "") for each in every]
        if all(marks) and (key == side or len(set(marks)) > 1):
            return as_first_spelt(marks)
    of_trials = any("trial" in each for each in every)
    rows = next(iter(down.values()))
    if every[1:] and not of_trials and (side == "part" or len(set(rows)) < len(rows)):
        return [grid.name_at(place) for place in layout.values]
    # A gauge that works by itself has no appraisers, unless some other column names them.
    known = {*layout.values, *layout.labels["part"]}
    others = [cell for at, cell in enumerate(grid.header) if at not in known and cell != ""]
    if not every[1:] and "short summary" in map(meaning_of, others):
        raise which_column(grid)
    if side == "operator" and all(map(meaning_of, others)):
        _require_nobody(grid, layout, kept)
        return [_ALONE] * len(every)
    raise _which_columns(grid)


def _require_nobody(grid: Grid, layout: Layout, kept: Sequence[int]) -> None:
    """Trials that come again, or names with no telling heading, show that there are appraisers."""
    names = [grid.name_at(place) for place in layout.values]
    others = set(range(max(layout.values))) - {*layout.values, *layout.labels["part"]}
    unsure = (at for at in others if folded(grid.name_at(at)) in ("", "id"))
    columns = (set(grid.texts(at, kept)) - {""} for at in unsure)
    if len(set(names)) < len(names) or any(
        len(x) > 1 and not any(map(has_digit, x)) for x in columns
    ):
        raise InputError(_NOBODY)


def _repeats(
    grid: Grid, layout: Layout, kept: Sequence[int], down: Mapping[str, list[str]]
) -> Iterator[Message]:
    """As when the studies of two gauges share a table."""
    labels = list(down.values())
    if (place := trial_place(grid, layout)) is not None:
        labels.append(trials := grid.texts(place, kept))
        if "" in trials or len(set(trials)) < 2:
            return
    elif not all("trial" in each for each in layout.values.values()):
        return
    seen: dict[tuple[str, ...], int] = {}
    for number, key in zip(kept, zip(*labels, strict=True), strict=True):
        if (first := seen.setdefault(key, number)) != number:
            yield say(
                "trial_twice",
                "Rows {first} and {row} have the same part, appraiser and trial. Both were read; "
                "if they belong to two studies, keep one.",
                first=first,
                row=number,
            )
            return


def _said(parts: Sequence[str], operators: Sequence[str], columns: str) -> Iterator[Message]:
    sizes = {"parts": len(set(parts)), "operators": len(set(operators))}
    trials = len(parts) // max(sizes["parts"] * sizes["operators"], 1)
    if sizes["operators"] == 1:
        yield say(
            "read",
            "Read {parts} {parts:part|parts}, one appraiser, {trials} {trials:trial|trials} from"
            " {columns}.",
            parts=sizes["parts"],
            trials=trials,
            columns=columns,
        )
        return
    yield say(
        "read",
        "Read {parts} {parts:part|parts}, {operators} appraisers, {trials} {trials:trial|trials}"
        " from {columns}.",
        trials=trials,
        columns=columns,
        **sizes,
    )
    if sizes["operators"] > sizes["parts"]:
        yield _SWAPPED
