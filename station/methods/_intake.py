"""Checks on new recipes and tooling. Stored ones are read without them, so they still open."""

import re
from collections.abc import Mapping
from typing import Any

from station.methods._catalogue import parse_recipe, parse_tooling, set_up
from station.model import InputError, Recipe, Tooling, ambiguous_number, printable, say

# "9,500" N is 9.5 to one reader and 9500 to another. No length of ours runs to thousands.
_RUNS_TO_THOUSANDS = ("_n", "_mm2")
_AMBIGUOUS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")


def admit_recipe(content: Mapping[str, Any]) -> Recipe:
    _refuse_ambiguous_numbers(content)
    recipe = parse_recipe(content)
    _require_no_points_of_a_range(recipe)
    setup = set_up(recipe)
    if setup.replaced:
        raise InputError(setup.replaced.at("method"))
    if setup.plan.ignored:
        raise InputError(*setup.plan.ignored)
    if setup.unsound:
        raise InputError(setup.unsound.at("drawing"))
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
