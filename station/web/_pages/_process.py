"""A recipe's process."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.model import DocumentKind, Shifts
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._records._process import MOST_CHARTED, ProcessQuery
from station.web._presentation._render import render
from station.web._site import Reader, Site, TheSite

router = APIRouter()


@router.get("/process")
def process_page(
    user: Anyone,
    query: Annotated[ProcessQuery, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    view = query.view(site, language)
    return render(
        request,
        "process.html",
        user,
        query=query,
        view=view,
        freezes=bool(view and _may_freeze(site, view.wanted)),
        recipes=site.catalogue.names(),
        stations=site.store.documents.stations(),
        shifts=Shifts(site.quality.shifts),
        most=MOST_CHARTED,
    )


def _may_freeze(site: Site, charted: Filter) -> bool:
    """Whether this station owns the recipe. The owner is the bench, or its plant."""
    store, bench = site.store, charted.station or ""
    recipe = store.documents.newest(DocumentKind.RECIPE, charted.recipe or "", bench)
    if bench == store.station:
        return not (recipe.origin and store.joined)
    return bool(recipe.origin) and store.benches.plant_of(bench) == store.station
