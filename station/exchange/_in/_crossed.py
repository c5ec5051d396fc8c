"""The readings of a gauge R&R, with its parts, appraisers or trials down the rows or across."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._in._cells import Row
from station.exchange._in._form import headings, with_trials_apart
from station.exchange._in._grid import Grid
from station.exchange._in._headings import as_first_spelt, folded, meaning_of, places_of
from station.exchange._in._layout import Layout, Marks, first_rows, which_column
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._rows import Rows, begins_readings
from station.exchange._in._source import Source
from station.exchange._in._table import grid_with, headings_of, names_at, places_named
from station.model import InputError, Message, say

_SIDES, _ALONE = ("part", "operator"), "–"
# Such a column cannot be the one that names the parts, or the appraisers.
_HARMLESS = ("trial", "note", "condition", "summary", "subgroup")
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

    def laid_out(above: Row, row: Row, below: Sequence[Row]) -> tuple[Layout, dict[str, list[int]]]:
        labels = {side: places_of(headings(above, row), name) for side, name in names.items()}
        places = [place for found in labels.values() for place in found]
        return Layout(above, row, below, places, not labels["operator"]), labels

    def is_header(above: Row, row: Row, below: Sequence[Row]) -> bool:
        layout, labels = laid_out(above, row, below)
        if not (any(labels.values()) and all(places_of(headings(above, row), x) for x in stated)):
            return False
        if columns:
            return begins_readings(below, places_of(headings(above, row), columns[0])[0])
        return any(layout.is_a_header(by_known_headings=known) for known in (True, False))

    grid = source.find(is_header) or source.likely()
    if not all(places_of(headings(grid.above, grid.header), name) for name in stated):
        grid = grid_with(source, stated)
    places_named(grid, stated)
    grid = with_trials_apart(grid)
    layout, labels = laid_out(grid.above, grid.header, first_rows(grid))
    if not any(labels.values()) or any(found[1:] for found in labels.values()):
        raise _which_columns(grid)
    places = places_named(grid, columns) if columns else layout.readings()
    if not places:
        raise which_column(grid)
    values = {place: layout.marks.get(place, {}) for place in places}
    return _read(grid, values, {x: found[0] for x, found in labels.items() if found}, bool(columns))


def _which_columns(grid: Grid) -> InputError:
    problem = say(
        "which_column",
        "Say which of {columns} is which: the parts with --part, the appraisers with --operator, "
        "and the readings with --column. If each part has a column, give --column for each, and no "
        "--part.",
        columns=headings_of(grid),
    )
    return InputError(problem)


def _read(
    grid: Grid, values: Mapping[int, Marks], labels: Mapping[str, int], is_stated: bool
) -> Crossed:
    places = list(values)
    rows = Rows(grid, places, [labels["operator"]] if "operator" in labels else [])
    down = {side: rows.labels(place) for side, place in labels.items()}
    if "operator" in down:
        down["operator"] = as_first_spelt(down["operator"])
    others = [at for at in range(grid.width) if at not in (*places, *labels.values())]
    others = [at for at in others if any(grid.texts(at, rows.kept)) and grid.name_at(at) != "-"]
    trials = [grid.texts(at, rows.kept) for at in others if meaning_of(grid.name_at(at)) == "trial"]
    keys = list(zip(*down.values(), strict=True))
    has_rows_of_trials = len(set(keys)) < len(keys)
    across = {}
    for side in (each for each in _SIDES if each not in down):
        names = _across(side, grid, values, has_rows_of_trials)
        is_told = all(side in marks for marks in values.values()) or (is_stated and bool(names))
        if not (is_told or _are_harmless(grid, others, side, values)):
            raise _which_columns(grid)
        if not names and side == "part":
            raise _which_columns(grid)
        across[side] = names or [_ALONE] * len(places)
    columns = list(zip(*across.values(), strict=True)) or [()] * len(places)
    if has_rows_of_trials and len(set(columns)) < len(columns) and not is_stated:
        raise which_column(grid)  # Trials lie down the rows, so these are several characteristics.
    readings = [rows.column(place).numbers() for place in places]
    cells = [(row, at) for row in range(len(rows.kept)) for at in range(len(places))]
    parts, operators = (
        [down[side][row] if side in down else across[side][at] for row, at in cells]
        for side in _SIDES
    )
    notes = (*rows.said(), *_trial_twice(rows.kept, keys, trials[0] if trials else []))
    said = (*_said(parts, operators, names_at(grid, places)), *notes)
    return Crossed(parts, operators, [readings[at][row] for row, at in cells], said)


def _across(
    side: str, grid: Grid, values: Mapping[int, Marks], has_rows_of_trials: bool
) -> list[str]:
    """Each column's part or appraiser. It is empty if the columns do not differ by that."""
    for key in (side, "name"):
        marks = [each.get(key, "") for each in values.values()]
        if all(marks) and (key == side or len(set(marks)) > 1):
            return as_first_spelt(marks)
    names = [grid.name_at(place) for place in values]
    if len(set(names)) < len(names):
        raise _which_columns(grid)
    are_trials = any("trial" in marks for marks in values.values())
    return names if names[1:] and has_rows_of_trials and not are_trials else []


def _are_harmless(
    grid: Grid, others: Sequence[int], side: str, values: Mapping[int, Marks]
) -> bool:
    """Whether no other column could name that side, or be one more appraiser's."""
    harmless = set(_HARMLESS)
    if side == "operator":
        harmless.add("index")
    if side == "part" or all(x.keys() & {"trial", "number"} for x in values.values()):
        harmless.add("short summary")
    names = [grid.name_at(place) for place in others]
    return all(meaning_of(name) in harmless and folded(name) != "id" for name in names)


def _trial_twice(
    kept: Sequence[int], keys: Sequence[tuple[str, ...]], trials: Sequence[str]
) -> Iterator[Message]:
    """Note a trial that is given twice, as when the studies of two gauges share a table."""
    if "" in trials or len(set(trials)) < 2:
        return
    seen: dict[object, int] = {}
    for number, key in zip(kept, zip(keys, trials, strict=True), strict=True):
        first = seen.setdefault(key, number)
        if first != number:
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
