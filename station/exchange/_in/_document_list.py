"""A table with a recipe or a tool in each row."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import Field

from station.exchange._in._cells import Row, cell_at, text_of
from station.exchange._in._column import Column
from station.exchange._in._grid import Grid
from station.exchange._in._headings import folded, heading_of, meaning_of, names_a_total
from station.exchange._in._merging import over
from station.exchange._in._pointing import Pointing
from station.exchange._in._source import Source
from station.exchange._in._table import column_twice, grid_with, headings_of, summary_row
from station.model import DEEPEST, TOO_DEEP, InputError, Message, Recipe, printable, say

MOST_PARTS, _MOST_PROBLEMS = 2000, 200

_Parsed = TypeVar("_Parsed")
_Content = dict[str, Any]
_Cells = Mapping[str, str]
_TEXT = (
    *("id", "method", "kind", "name", "drawing_number", "revision", "customer_part_number"),
    *("engine_type", "size", "certificate", "serial_number", "place", "balloon"),
)
_ANSWERS = {"да": "yes", "истина": "yes", "нет": "no", "ложь": "no"}
_UNITS = ("in", "inch", "µm")
_DATES = ("calibration_due", "calibrated_on")
_DOTTED_DATE = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})")


class ListPointing(Pointing):
    set: list[str] = Field(
        default=[], max_length=50, description="Each is KEY=VALUE, for all rows."
    )


class DocumentList:
    """`labels` gives the key of each heading that is not one itself, by its folded text."""

    def __init__(
        self, data: bytes, told: ListPointing, labels: Mapping[str, str] | None = None
    ) -> None:
        self._labels, self._told = labels or {}, told
        self._for_all = {k.strip(): v.strip() for k, _, v in (x.partition("=") for x in told.set)}
        source = Source(data, told)
        self._grid = source.find(self._is_the_header) or grid_with(source, ["id"])
        self._require_each_named()
        self._require_no_total()
        self._grid.require_even(list(self._grid.body))
        self._columns = dict(self._named_columns(self._grid))
        if not 0 < len(self._grid.body) <= MOST_PARTS:
            problem = say("part_count", "A list needs 1 to {most} rows.", most=MOST_PARTS)
            raise InputError(problem)

    @property
    def is_of_tooling(self) -> bool:
        keys = {*self._columns, *self._for_all}
        return "method" not in keys and not keys.isdisjoint(
            ("kind", "place", "interval_months", *_DATES)
        )

    def documents(
        self, parse: Callable[[_Content], _Parsed], stored: Mapping[str, _Content] | None = None
    ) -> list[_Parsed]:
        """Parse each row, laid over what is `stored` under its id. An error names every bad row."""
        found: list[_Parsed] = []
        problems: list[Message] = []
        seen: dict[str, tuple[int, _Cells]] = {}
        for number, cells in self._rows().items():
            first, its_cells = seen.setdefault(cells.get("id", f"\0{number}"), (number, cells))
            try:
                if its_cells != cells:
                    twice = say(
                        "id_twice", "Row {row} has this id too. Keep one of them.", row=first
                    )
                    raise InputError(twice.at("id"))
                if first == number:
                    its_own = (stored or {}).get(cells.get("id", ""))
                    # What is set for all rows must not undo what QA has entered for one part.
                    for_all = {} if its_own and not self.is_of_tooling else self._for_all
                    found.append(self._parsed({**for_all, **cells}, parse, its_own))
            except InputError as error:
                problems += [_located(each, number, cells) for each in error.messages]
        if problems:
            raise InputError(*_once_for_each_heading(problems)[:_MOST_PROBLEMS])
        return found

    def _require_each_named(self) -> None:
        keys = set(map(self._key_of, self._grid.header))
        for heading, name in self._told.names.items():
            if name and name not in keys:
                problem = say(
                    "unknown_heading",
                    "No column is headed “{heading}”. There are: {headings}.",
                    heading=printable(heading),
                    headings=headings_of(self._grid),
                )
                raise InputError(problem)

    def _require_no_total(self) -> None:
        """Checked before the cells, whose faults in such a row would hide the cause."""
        if self._grid.pointed:
            return
        for number, row in self._grid.body.items():
            label = next(text_of(cell) for cell in row if cell != "")
            if names_a_total(label):
                raise summary_row(number, label)

    def _key_of(self, heading: object) -> str:
        text = folded(str(heading))
        bare = heading_of(text)
        return self._labels.get(text) or (
            bare.name if bare.unit in _UNITS else text.partition(" [")[0]
        )

    def _is_the_header(self, _above: Row, row: Row, _below: object) -> bool:
        keys = set(map(self._key_of, row)) - {""}
        return "id" in keys and len(keys) > 1

    def _named_columns(self, grid: Grid) -> Iterator[tuple[str, Column]]:
        """Once some columns are pointed at, those with unknown headings are left out."""
        known, taken = {*self._labels.values(), *self._told.names.values()}, set()
        for place, heading in enumerate(grid.header):
            key = self._key_of(heading)
            is_filled = any(cell_at(row, place) != "" for row in grid.body.values())
            is_aside = key == "-" or (self._told.map and key not in known)
            if is_aside or not is_filled or (key not in known and meaning_of(heading) == "note"):
                continue
            if not key:
                problem = say(
                    "unnamed_column", "Column {number} has no name. Add one.", number=place + 1
                )
                raise InputError(problem.at(f"row {grid.top}"))
            if key in taken:
                raise column_twice(printable(key), grid.top)
            taken.add(key)
            yield key, Column.of(grid, place, list(grid.body), key)

    def _rows(self) -> dict[int, dict[str, str]]:
        """Each row's filled cells. A number must read in only one way."""
        rows: dict[int, dict[str, str]] = {number: {} for number in self._grid.body}
        for key, column in self._columns.items():
            if key not in _TEXT:
                column.require_one_reading()
                column.require_unit("mm" if key.endswith("_mm") else "")
            for number, cell in zip(column.cells, column.texts(), strict=True):
                in_unit = f" {column.unit}" if key == "size" and column.unit in _UNITS else ""
                rows[number] |= {key: cell + in_unit} if cell else {}
        return rows

    def _parsed(
        self, cells: _Cells, parse: Callable[[_Content], _Parsed], stored: _Content | None
    ) -> _Parsed:
        """A recipe's columns go under [part]. Those that it refuses are tried at the top level."""
        if self.is_of_tooling:
            return parse(over(stored, _content(cells, cells)))
        try:
            return parse(over(stored, _content(cells, Recipe.model_fields)))
        except InputError as error:
            refused = {key.removeprefix("part.") for key in _unknown_keys(error)} & set(cells)
            if not refused:
                raise
            try:
                return parse(over(stored, _content(cells, {*Recipe.model_fields, *refused})))
            except InputError as second:
                unknown = _unknown_keys(second) & refused
                misspelt = [m for m in error.messages if _key(m).removeprefix("part.") in unknown]
                raise InputError(*(misspelt or second.messages)) from None


def _once_for_each_heading(problems: Collection[Message]) -> list[Message]:
    unknown = {each.words.get("key"): each for each in reversed(list(problems))}
    return [x for x in problems if x.code != "unknown_key" or unknown[x.words.get("key")] is x]


def _unknown_keys(error: InputError) -> set[str]:
    return {_key(message) for message in error.messages if message.code == "unknown_key"}


def _key(message: Message) -> str:
    return message.place[0] if message.place else message.words.get("key", "")


def _content(cells: _Cells, outside_part: Collection[str]) -> _Content:
    content: _Content = {}
    for column, cell in cells.items():
        key = column if "." in column or column in outside_part else f"part.{column}"
        _put(content, key, _value(column, cell))
    return content


def _value(column: str, cell: str) -> str:
    if column in _DATES:
        dotted = _DOTTED_DATE.fullmatch(cell)
        if dotted:
            return f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}"
        return cell.removesuffix(" 00:00:00")
    return cell if column in _TEXT else _ANSWERS.get(cell.casefold(), cell)


def _put(content: Any, key: str, value: str) -> None:
    *tables, name = key.split(".")
    if len(tables) >= DEEPEST:
        raise InputError(TOO_DEEP)
    for table in tables:
        content = content.setdefault(table, {}) if isinstance(content, dict) else None
    if not isinstance(content, dict) or name in content:
        problem = say("key_twice", "Another column gives this key too. Keep one of them.")
        raise InputError(problem.at(printable(key)))
    content[name] = value


def _located(message: Message, row: int, cells: _Cells) -> Message:
    key = _key(message)
    within = (column for column in cells if column.startswith(f"{key}."))
    column = key if key in cells else key.removeprefix("part.")
    if message.code == "unknown_key":
        column = next(within, column)
    bare = message.model_copy(update={"place": message.place[1:]})
    if column in ("", "part"):
        return bare.at(f"row {row}")
    return bare.at(f"row {row}, column “{printable(column)}”")
