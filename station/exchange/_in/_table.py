"""A table whose columns are known by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._in._cells import text_of
from station.exchange._in._column import Column
from station.exchange._in._grid import Grid
from station.exchange._in._headings import meaning_of, places_of
from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._source import HEADER_WITHIN, Source
from station.model import InputError, printable, say

_MOST_NAMED = 15


@dataclass(frozen=True)
class Table:
    """The columns asked for, without blank rows. A bad cell is refused when it is read."""

    _columns: Mapping[str, Column]

    def __contains__(self, column: str) -> bool:
        return column in self._columns

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())).cells)

    def texts(self, column: str) -> list[str]:
        """An empty cell gives empty text."""
        return self._columns[column].texts()

    def numbered(self, column: str) -> list[tuple[int, str]]:
        """Each text with the number of its row."""
        return list(zip(self._columns[column].cells, self.texts(column), strict=True))

    def numbers(self, column: str, unit: str = "") -> list[Decimal]:
        return self._columns[column].numbers(unit)


def read_table(
    data: bytes, columns: Sequence[str], optional: Sequence[str] = (), told: Pointing = UNTOLD
) -> Table:
    """CSV or XLSX with all of `columns`, and those of `optional` that it has."""
    grid = grid_with(Source(data, told), columns)
    grid.require_even(rows := list(grid.body))
    places = {name: place_of(grid, name) for name in (*columns, *optional)}
    _require_no_summary(grid, places[columns[0]] or 0)
    return Table({n: Column.of(grid, at, rows, n) for n, at in places.items() if at is not None})


def _require_no_summary(grid: Grid, labels: int) -> None:
    """The first `labels` columns may name a row."""
    if grid.pointed:
        return
    for number, row in grid.body.items():
        for label in map(text_of, row[:labels]):
            if meaning_of(label) == "summary":
                raise summary_row(number, label)


def summary_row(number: int, label: str) -> InputError:
    problem = say(
        "summary_row",
        "Row {row}, “{label}”, looks like a limit or a summary. Delete or rename it.",
        row=number,
        label=printable(label[:120]),
    )
    return InputError(problem)


def grid_with(source: Source, columns: Sequence[str]) -> Grid:
    grid = source.find(lambda _, row, __: all(places_of(row, name) for name in columns))
    if grid:
        return grid
    problem = say(
        "no_header",
        "None of the first {rows} rows names all of these columns: {columns}. The headings seem "
        "to be {headings}. Say which is which with --map HEADING=NAME, or give their row with "
        "--header.",
        rows=HEADER_WITHIN,
        columns=printable(", ".join(columns)),
        headings=headings_of(source.likely()),
    )
    raise InputError(problem)


def headings_of(grid: Grid, places: Sequence[int] | None = None) -> str:
    places = range(grid.width) if places is None else places
    names = [f"“{printable(grid.name_at(at) or f'#{at + 1}')}”" for at in places]
    return ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED)) or "–"


def names_at(grid: Grid, places: Sequence[int]) -> str:
    names = [f"“{printable(grid.name_at(place))}”" for place in places]
    return ", ".join(names) if len(names) <= 6 else f"{names[0]} … {names[-1]}"


def places_named(grid: Grid, names: Sequence[str]) -> list[int]:
    places = [place for name in names if (place := place_of(grid, name)) is not None]
    if len(set(places)) < len(places):
        raise InputError(say("column_twice", "One column is named twice. Name each once."))
    return places


def place_of(grid: Grid, name: str) -> int | None:
    if len(places := places_of(grid.header, name)) > 1:
        raise column_twice(printable(name), grid.top)
    return places[0] if places else None


def column_twice(name: str, row: int) -> InputError:
    return InputError(
        say(
            "column_twice",
            "Row {row} names the column “{column}” more than once. Rename the others.",
            row=row,
            column=name,
        )
    )
