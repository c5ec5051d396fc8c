"""A table whose columns are known by name."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from station.exchange._in._cells import Row, cell_at
from station.exchange._in._column import Column
from station.exchange._in._grid import HEADER_WITHIN, Grid, Source
from station.exchange._in._headings import folded, is_named, meaning_of
from station.model import InputError, printable, say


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

    def filled(self, text: Collection[str]) -> dict[int, dict[str, str]]:
        """Each row's filled cells, by its number. Numbers outside `text` must read in one way."""
        rows: dict[int, dict[str, str]] = {}
        for name, column in self._columns.items():
            if name not in text:
                column.require_one_reading()
            for row, cell in zip(column.cells, column.texts(), strict=True):
                rows.setdefault(row, {}).update({name: cell} if cell else {})
        return rows


def read_table(
    data: bytes, columns: Sequence[str], optional: Sequence[str] = (), encoding: str | None = None
) -> Table:
    """CSV or XLSX with all of `columns`, and those of `optional` that it has."""
    grid = grid_with(Source(data, encoding), columns)
    grid.require_even(rows := list(grid.body))
    places = {name: place_of(grid, name) for name in (*columns, *optional)}
    _require_no_summary(grid, places[columns[0]] or 0)
    return Table({n: Column.of(grid, at, rows, n) for n, at in places.items() if at is not None})


def _require_no_summary(grid: Grid, labels: int) -> None:
    for number, row in grid.body.items():
        for label in (cell for cell in row[:labels] if meaning_of(cell) == "summary"):
            problem = say(
                "summary_row",
                "Row {row}, “{label}”, looks like a limit or a summary. Delete or rename it.",
                row=number,
                label=printable(str(label)),
            )
            raise InputError(problem)


def read_whole_table(data: bytes, columns: Sequence[str], encoding: str | None = None) -> Table:
    """As `read_table`, with every other column too, under its heading in lower case."""
    grid = grid_with(Source(data, encoding), columns)
    grid.require_even(rows := list(grid.body))
    found: dict[str, Column] = {}
    for place, name in enumerate(map(folded, grid.header)):
        if name in found:
            raise _column_twice(printable(name), grid.top)
        if name:
            found[name] = Column.of(grid, place, rows, name)
        elif any(cell_at(row, place) != "" for row in grid.body.values()):
            problem = say(
                "unnamed_column", "Column {number} has no name. Add one.", number=place + 1
            )
            raise InputError(problem.at(f"row {grid.top}"))
    return Table(found)


def grid_with(source: Source, columns: Sequence[str]) -> Grid:
    if grid := source.find(lambda _, row, __: all(places_of(row, name) for name in columns)):
        return grid
    raise InputError(
        say(
            "no_header",
            "None of the first {rows} rows names all of these columns: {columns}. "
            "Add a header row with each name in a cell of its own.",
            rows=HEADER_WITHIN,
            columns=printable(", ".join(columns)),
        )
    )


def places_of(header: Row, name: str) -> list[int]:
    """Under that very name, or else under a usual word for it."""
    exact = [place for place, cell in enumerate(header) if is_named(cell, name)]
    return exact or [place for place, cell in enumerate(header) if meaning_of(cell) == name]


def place_of(grid: Grid, name: str) -> int | None:
    if len(places := places_of(grid.header, name)) > 1:
        raise _column_twice(printable(name), grid.top)
    return places[0] if places else None


def _column_twice(name: str, row: int) -> InputError:
    return InputError(
        say(
            "column_twice",
            "Row {row} names the column “{column}” more than once. Rename the others.",
            row=row,
            column=name,
        )
    )
