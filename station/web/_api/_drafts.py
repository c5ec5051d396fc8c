"""Recipes and tooling as a browser sends them. Nothing in them can name a file on this PC."""

import re
from collections.abc import Mapping
from typing import Any

from station.assembly import shipped_schemes
from station.methods import parse_recipe, parse_tooling
from station.model import DocumentKind, InputError, Recipe, Tooling, printable, say

# "9,500" N is 9.5 to one reader and 9500 to another. No length of ours runs to thousands.
_RUNS_TO_THOUSANDS = ("_n", "_mm2")
_TWO_READINGS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")


def parse_draft(kind: DocumentKind, content: Mapping[str, Any]) -> Recipe | Tooling:
    if kind is DocumentKind.RECIPE:
        return parse_sent_recipe(content)
    _require_one_reading(content)
    return parse_tooling(content)


def parse_sent_recipe(content: Mapping[str, Any]) -> Recipe:
    _require_one_reading(content)
    return parse_recipe({key: _taken_in(key, value) for key, value in content.items()})


def _taken_in(key: str, value: object) -> object:
    if not (isinstance(value, dict) and list(value) == ["from"]):
        return value
    schemes = shipped_schemes()
    if scheme := schemes.get(str(value["from"])):
        return scheme.model_dump(mode="json", exclude_none=True)
    problem = say(
        "not_shipped",
        "Here, from must be one of {choices}. Write any other scheme into the recipe itself.",
        choices=", ".join(schemes),
    )
    raise InputError(problem.at(printable(key)))


def _require_one_reading(content: Mapping[str, Any]) -> None:
    tables = {f"{key}.": table for key, table in content.items() if isinstance(table, dict)}
    for prefix, table in (tables | {"": content}).items():
        for key, value in table.items():
            if key.endswith(_RUNS_TO_THOUSANDS) and _TWO_READINGS.fullmatch(str(value)):
                problem = say(
                    "ambiguous_number",
                    "{value} can be read in two ways. Write it with a point, or with no separator.",
                    value=value,
                )
                raise InputError(problem.at(printable(prefix + key)))
