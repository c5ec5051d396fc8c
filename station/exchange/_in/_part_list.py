"""A table with a recipe in each row."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from station.exchange._in._table import read_whole_table
from station.model import DEEPEST, TOO_DEEP, InputError, Message, Recipe, printable, say

MOST_PARTS = 2000

_Parsed = TypeVar("_Parsed")
_Parse = Callable[[dict[str, Any]], _Parsed]
_Cells = Mapping[str, str]

_TEXT = (
    "id",
    "method",
    "name",
    "drawing_number",
    "revision",
    "customer_part_number",
    "engine_type",
)
_ANSWERS = {"да": "yes", "истина": "yes", "нет": "no", "ложь": "no"}


def read_part_list(
    data: bytes, parse: _Parse[_Parsed], encoding: str | None = None
) -> list[_Parsed]:
    """Every row's recipe, or an error that names a row and a column."""
    table = read_whole_table(data, ("id", "method"), encoding)
    if not 0 < len(table) <= MOST_PARTS:
        raise InputError(
            say("part_count", "A part list needs 1 to {most} rows of parts.", most=MOST_PARTS)
        )
    rows = table.filled(text=_TEXT)
    _require_distinct(rows)
    return [_recipe(number, cells, parse) for number, cells in rows.items()]


def _require_distinct(rows: Mapping[int, _Cells]) -> None:
    seen: dict[str, int] = {}
    for number, cells in rows.items():
        if "id" not in cells:
            continue
        first = seen.setdefault(cells["id"], number)
        if first != number:
            problem = say("id_twice", "Row {row} has this id too. Keep one of them.", row=first)
            raise InputError(_located(problem.at("id"), number, cells))


def _recipe(number: int, cells: _Cells, parse: _Parse[_Parsed]) -> _Parsed:
    try:
        return _parsed(cells, parse)
    except InputError as error:
        raise InputError(*(_located(each, number, cells) for each in error.messages)) from None


def _parsed(cells: _Cells, parse: _Parse[_Parsed]) -> _Parsed:
    """Parse with the columns under [part]. Try those that it refuses again, at the top level."""
    try:
        return parse(_content(cells, Recipe.model_fields))
    except InputError as error:
        refused = {key.removeprefix("part.") for key in _unknown_keys(error)} & set(cells)
        if not refused:
            raise
        try:
            return parse(_content(cells, {*Recipe.model_fields, *refused}))
        except InputError as second:
            unknown = _unknown_keys(second) & refused
            misspelt = [m for m in error.messages if _key(m).removeprefix("part.") in unknown]
            raise InputError(*(misspelt or second.messages)) from None


def _unknown_keys(error: InputError) -> set[str]:
    return {_key(message) for message in error.messages if message.code == "unknown_key"}


def _key(message: Message) -> str:
    return message.place[0] if message.place else message.words.get("key", "")


def _content(cells: _Cells, outside_part: Collection[str]) -> dict[str, Any]:
    content: dict[str, Any] = {"part": {}}
    for column, cell in cells.items():
        key = column if "." in column or column in outside_part else f"part.{column}"
        _put(content, key, cell if column in _TEXT else _ANSWERS.get(cell.casefold(), cell))
    return content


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
