"""Checks on new recipes and tooling. Stored ones are read without them, so they still open."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from station.methods._bush import from_a_catalogue
from station.methods._catalogue import parse_recipe, parse_tooling, set_up
from station.model import (
    LENGTH_UNITS,
    InputError,
    Recipe,
    Tooling,
    ambiguous_number,
    printable,
    say,
)

# "9,500" N is 9.5 to one reader and 9500 to another. No length of ours runs to thousands.
_RUNS_TO_THOUSANDS = ("_n", "_mm2")
_LONGEST_KEY = 32
_AMBIGUOUS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")


def admit_recipe(content: Mapping[str, Any]) -> Recipe:
    _refuse_ambiguous_numbers(content)
    if isinstance(content.get("part"), dict):
        content = {**content, "part": from_a_catalogue(content["part"])}
    recipe = parse_recipe(_completed(content))
    _require_no_points_of_a_range(recipe)
    setup = set_up(recipe)
    if setup.replaced:
        raise InputError(setup.replaced.at("method"))
    if setup.plan.ignored:
        raise InputError(*setup.plan.ignored)
    if setup.unsound:
        raise InputError(setup.unsound.at("drawing"))
    if setup.implausible:
        raise InputError(setup.implausible.at("drawing_reason"))
    return recipe


def admit_tooling(content: Mapping[str, Any]) -> Tooling:
    _refuse_ambiguous_numbers(content)
    return parse_tooling(content)


def parse_document(content: Mapping[str, Any]) -> Recipe | Tooling:
    if "method" in content:
        return admit_recipe(content)
    if "kind" in content:
        return admit_tooling(content)
    raise InputError(
        say("unknown_document", "A recipe needs the key method, and tooling the key kind.")
    )


def _completed(content: Mapping[str, Any]) -> Mapping[str, Any]:
    """Gives each characteristic a key, and the deviation of 0 that a drawing leaves out."""
    rows = content.get("characteristics")
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        return content
    taken = {str(row.get("name")) for row in rows}
    completed = []
    for place, given in enumerate(rows):
        unit = str(given.get("unit", "")).strip().casefold()
        row = given | {"unit": unit} if unit in LENGTH_UNITS else given
        try:
            _refuse_ambiguous_limits(row)
            completed.append(_named(row, taken, place) | _other_deviation(row) | row)
        except InputError as error:
            raise error.at(str(place)).at("characteristics") from None
    return {**content, "characteristics": completed}


def _named(row: Mapping[str, Any], taken: set[str], place: int) -> dict[str, Any]:
    if "name" in row:
        return {}
    plain = unicodedata.normalize("NFKD", str(row.get("label", "")).lower())
    words = re.findall(
        r"[a-z][a-z0-9]*|(?<=[a-z] )[0-9]+", plain.encode("ascii", "ignore").decode()
    )
    name = "_".join(words)[:_LONGEST_KEY].rstrip("_") or f"value_{place + 1}"
    while name in taken:
        name = f"{name[:_LONGEST_KEY]}_{len(taken)}"
    taken.add(name)
    return {"name": name}


def _other_deviation(row: Mapping[str, Any]) -> dict[str, Any]:
    keys = {"upper_deviation", "lower_deviation"}
    return dict.fromkeys(keys, 0) if len(keys & row.keys()) == 1 else {}


def _refuse_ambiguous_limits(row: Mapping[str, Any]) -> None:
    if row.get("unit", "mm") in LENGTH_UNITS:
        return
    for key in ("size", "lower", "upper", "nominal", "upper_deviation", "lower_deviation"):
        for number in re.findall(r"[\d.,]*\d", str(row.get(key, ""))):
            if _AMBIGUOUS.fullmatch(number):
                raise InputError(ambiguous_number(number).at(key))


def _require_no_points_of_a_range(recipe: Recipe) -> None:
    """Refuse greatest(a, b) of two run-outs: it would give the highest point, not the worse one."""
    ranges = {own.name for own in recipe.characteristics if own.take == "range"}
    for own in recipe.characteristics:
        formula = own.worked_out
        if not formula or formula.operation == "difference":
            continue
        named = ranges.intersection(formula.names)
        if named:
            problem = say(
                "bad_formula",
                "This would take the points of {name}, not their range. "
                "Leave its take out, and name a formula range({name}) in its place.",
                name=min(named),
            )
            raise InputError(problem.at(own.name))


def _refuse_ambiguous_numbers(content: Mapping[str, Any]) -> None:
    tables = {f"{key}.": table for key, table in content.items() if isinstance(table, dict)}
    for prefix, table in (tables | {"": content}).items():
        for key, value in table.items():
            if key.endswith(_RUNS_TO_THOUSANDS) and _AMBIGUOUS.fullmatch(str(value)):
                raise InputError(ambiguous_number(value).at(printable(prefix + key)))
