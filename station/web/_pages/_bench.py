"""The operator's page."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.methods import parse_recipe, parse_tooling, set_up
from station.model import DocumentKind, Recipe, Tooling
from station.web._access import Anyone, Operator
from station.web._render import render
from station.web._site import TheSite

router = APIRouter()


@router.get("/bench")
def bench_page(user: Operator, request: Request, site: TheSite) -> HTMLResponse:
    current = site.store.documents.current
    tools = [parse_tooling(tooling.content) for tooling in current(DocumentKind.TOOLING)]
    recipes = [parse_recipe(recipe.content) for recipe in current(DocumentKind.RECIPE)]
    choices = [(set_up(recipe), _fitting(recipe, tools)) for recipe in recipes]
    return render(request, "bench.html", user, choices=choices)


def _fitting(recipe: Recipe, tools: list[Tooling]) -> list[str]:
    return [tooling.id for tooling in tools if not set_up(recipe, tooling).plan.unfit]


@router.get("/diagnostics")
async def diagnostics_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    return render(request, "diagnostics.html", user, **vars(site.bench.diagnostics()))
