"""The table of methods, and recipes and tooling read through it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from station.methods._bush_wall import BUSH_WALL
from station.methods._crush import CRUSH_A, CRUSH_B
from station.methods._flange import FLANGE_LOAD, FLANGE_PLATES
from station.methods._grading import GRADING
from station.methods._inspection import INSPECTION
from station.methods._marine import MARINE_ACCEPTANCE, MARINE_CRUSH
from station.methods._marine_complete import MARINE_COMPLETE
from station.methods._method import Method
from station.methods._own import with_own_characteristics
from station.methods._setup import Setup, chosen
from station.methods._sizes import with_inches
from station.methods._spread import SPREAD
from station.methods._test_a import TEST_A
from station.methods._test_b import TEST_B
from station.methods._test_c import TEST_C_GAUGE, TEST_C_PLUGS
from station.methods._test_d import TEST_D
from station.methods._wall import SHELL_WALL
from station.model import (
    CHECK_STANDARD,
    DEVICE_KINDS,
    FIRST_JUDGEMENT,
    JUDGEMENT,
    CheckStandard,
    Device,
    DocumentKind,
    Imported,
    InputError,
    Plan,
    Recipe,
    Rules,
    Tooling,
    say,
    validated,
)
from station.standards import OutOfTableError

_ALL: tuple[Method[Any, Any], ...] = (
    TEST_A,
    TEST_B,
    TEST_C_GAUGE,
    TEST_C_PLUGS,
    TEST_D,
    BUSH_WALL,
    CRUSH_A,
    CRUSH_B,
    SHELL_WALL,
    SPREAD,
    FLANGE_PLATES,
    FLANGE_LOAD,
    MARINE_CRUSH,
    MARINE_COMPLETE,
    MARINE_ACCEPTANCE,
    GRADING,
    INSPECTION,
)

METHODS = {method.name: method for method in _ALL}
TOOLING_KINDS: dict[str, type[Tooling]] = (
    {
        method.tooling_kind: method.tooling
        for method in _ALL
        if method.tooling and method.tooling_kind
    }
    | {CHECK_STANDARD: CheckStandard}
    | DEVICE_KINDS
)


def set_up(
    recipe: Recipe,
    tooling: Tooling | None = None,
    rules: Rules | None = None,
    judgement: int = JUDGEMENT,
    devices: Iterable[Device] = (),
) -> Setup:
    method = METHODS[recipe.method]
    if tooling and tooling.kind != method.tooling_kind:
        wrong = say(
            "tooling_kind",
            "{tooling} is tooling of the kind {kind}, which {method} does not use. "
            "Choose other tooling.",
            tooling=tooling.id,
            kind=tooling.kind,
            method=method.name,
        )
        plan = replace(_plan(method, recipe, None, judgement), unfit=(wrong,))
    else:
        plan = _plan(method, recipe, tooling, judgement)
    return Setup(method, recipe, tooling, rules or Rules(), plan, tuple(devices))


def set_up_stored(
    recipe: Mapping[str, Any],
    tooling: Mapping[str, Any] | None,
    rules: Mapping[str, Any],
    judgement: int = JUDGEMENT,
    devices: Iterable[Mapping[str, Any]] = (),
) -> Setup:
    """Build the set-up from the content of stored documents."""
    tools = parse_tooling(tooling) if tooling else None
    registered = map(parse_device, devices)
    return set_up(parse_recipe(recipe), tools, validated(Rules, rules), judgement, registered)


def parse_recipe(content: Mapping[str, Any]) -> Recipe:
    """Validate a recipe, and check that a plan can be worked out from it."""
    method = chosen(content, "method", METHODS)
    recipe: Recipe = validated(method.recipe, content)
    if _plan(method, recipe, None).rig_limits is None and recipe.guard_band:
        raise InputError(say("no_study", "This method has no uncertainty study.").at("guard_band"))
    if recipe.wants_proof and not method.influences:
        problem = say("no_budget", "This method has no uncertainty budget.")
        raise InputError(problem.at("decision_rule"))
    if recipe.wants_proof and recipe.guard_band:
        problem = say("two_rules", "Choose either this or guard_band.")
        raise InputError(problem.at("decision_rule"))
    return recipe


def parse_tooling(content: Mapping[str, Any]) -> Tooling:
    return validated(chosen(content, "kind", TOOLING_KINDS), content)


def parse_stored(version: Imported) -> Recipe | Tooling:
    is_a_recipe = version.document is DocumentKind.RECIPE
    return parse_recipe(version.content) if is_a_recipe else parse_tooling(version.content)


def parse_device(content: Mapping[str, Any]) -> Device:
    return validated(chosen(content, "kind", DEVICE_KINDS), content)


def _plan(
    method: Method[Any, Any], recipe: Recipe, tooling: Tooling | None, judgement: int = JUDGEMENT
) -> Plan:
    planner = method.plan
    if judgement == FIRST_JUDGEMENT and method.first_plan:
        planner = method.first_plan
    try:
        return with_own_characteristics(with_inches(planner(recipe, tooling), recipe), recipe)
    except OutOfTableError as error:
        raise InputError(
            say(
                "outside_table",
                "{size} mm is outside {table}, which covers {lowest} to {highest} mm.",
                size=error.size,
                table=error.table,
                lowest=error.lowest,
                highest=error.highest,
            )
        ) from None
