"""A recipe's plan with the tooling that fits it, and the recipes that a tool fits."""

from typing import Any

from station.judgement import tooling_problems
from station.methods import (
    Setup,
    parse_recipe,
    require_usable,
    serving,
    set_up,
    two_devices,
)
from station.model import (
    CheckStandard,
    Device,
    Message,
    Recipe,
    StationError,
    Tooling,
    now,
    posts_of,
)
from station.quality import odd_dates
from station.reports import has_a_sheet
from station.store import Suspicion
from station.web._presentation._labels import TOOLING_TITLES
from station.web._site import Site

_MOST_LOTS = 20


def plan_of(recipe: Recipe, site: Site) -> dict[str, Any]:
    setup = set_up(recipe)
    kind = setup.method.tooling_kind
    tools = [tool for tool in site.catalogue.tools() if tool.tooling.kind == kind and tool.in_use]
    # Each row has a name, its problems, and whether it is recalled. Usable tools come first.
    fits = [(t.tooling.id, _unfit(set_up(recipe, t.tooling)), t.recalled) for t in tools]
    fits.sort(key=lambda fit: bool(fit[1] or fit[2]))
    in_stock = serving(recipe, (tool.tooling for tool in tools))
    corrections = {tooling.id: correction for tooling, correction in in_stock}
    return {
        "setup": setup,
        "fits": fits,
        "corrections": corrections,
        "has_a_sheet": has_a_sheet(setup),
        "kinds": TOOLING_TITLES,
        "unknown": [each for each in recipe.requires if each not in site.catalogue.recipes()],
    }


def state_of(tooling: Tooling, site: Site) -> dict[str, Any]:
    """What is wrong with a tool as it is entered, and the lots that it has been used for."""
    problems = list(tooling.faults())
    is_faulty = bool(problems)
    if isinstance(tooling, Device) and tooling.in_use:
        others = (x.device for x in site.catalogue.tools() if x.device and x.in_use)
        rivals = [x.id for x in others if (x.post, x.bench) == (tooling.post, tooling.bench)]
        problems += [two_devices(tooling.id, each) for each in rivals if each != tooling.id]
    used = Suspicion(tool=tooling.id, station=None if site.takes_benches else site.store.station)
    lots = site.store.traces.lots_under(used, _MOST_LOTS) if is_faulty else []
    return {
        "faults": problems,
        "doubts": list(odd_dates(tooling)),
        "lots": lots,
        "tool_id": tooling.id,
    }


def uses_of(tooling: Tooling, site: Site) -> dict[str, Any]:
    recipes = site.catalogue.in_use()
    if isinstance(tooling, CheckStandard):
        return {"fits": [(tooling.recipe, _unusable(tooling, site), False)]}
    if isinstance(tooling, Device):
        setups = (
            set_up(parse_recipe(each.document.content), devices=[tooling]) for each in recipes
        )
        using = (setup for setup in setups if tooling.post in posts_of(setup.plan))
        return {"fits": [(setup.recipe.id, _unfit(setup), False) for setup in using]}
    theirs = (
        parse_recipe(x.document.content) for x in recipes if x.method.tooling_kind == tooling.kind
    )
    fits = [(recipe.id, _unfit(set_up(recipe, tooling)), False) for recipe in theirs]
    return {"fits": sorted(fits, key=lambda fit: bool(fit[1]))}


def _unusable(standard: CheckStandard, site: Site) -> list[Message]:
    documents = site.store.documents
    try:
        job = documents.job(standard.recipe, standard.tooling, lot="")
        require_usable(standard, documents.setup(job))
    except StationError as error:
        return list(error.messages)
    return []


def _unfit(setup: Setup) -> list[Message]:
    return tooling_problems(setup, now().date())
