"""The load and the reading with which a rig is tested."""

from dataclasses import replace
from decimal import Decimal

from station.methods import parse_recipe, set_up
from station.model import DocumentKind, InputError, Load, Read, UnderLoad, say
from station.standards import MICROMETRE, iso12307
from station.store import Store


def as_in_test_a(force_n: Decimal, indicator: str) -> UnderLoad:
    if not 100 <= force_n <= 1_000_000:
        raise InputError(say("load.range", "Give a load of 100 to 1000000 N."))
    speeds = iso12307.SPEED, iso12307.SLOWEST, iso12307.FASTEST
    read = Read("gap", MICROMETRE, iso12307.INDICATOR_RANGE, indicator, dial_step_mm=2 * MICROMETRE)
    return UnderLoad(Load(force_n, iso12307.load_tolerance_percent(force_n), *speeds), (read,))


def as_in_a_recipe(store: Store, recipe: str, indicator: str) -> UnderLoad:
    setup = set_up(parse_recipe(store.documents.newest(DocumentKind.RECIPE, recipe).content), None)
    for step in setup.plan.part.steps:
        if isinstance(step, UnderLoad):
            return UnderLoad(step.load, (replace(step.reads[0], indicator=indicator),))
    raise InputError(
        say("no_load.recipe", "This recipe applies no load. Choose another.").at(recipe)
    )
