"""A recipe's process."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse
from pydantic import Field

from station.model import Name
from station.quality import current_setup
from station.reports import process_report
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._filters import FilterQuery
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()


class _ProcessQuery(FilterQuery):
    characteristic: Name | None = None
    last: int = Field(default=125, ge=2, le=5000)


@router.get("/process")
def process_page(
    user: Anyone,
    query: Annotated[_ProcessQuery, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    store, wanted = site.store, query.wanted()
    values: dict[str, Any] = {
        "query": query,
        "recipes": store.records.choices("recipe"),
        "sections": [],
    }
    # With nothing chosen, show what was measured last.
    chosen = Filter(recipe=wanted.recipe, lot=wanted.lot, station=wanted.station)
    for latest in store.records.page(chosen, 1).items:
        wanted = replace(wanted, recipe=latest.cycle.job.recipe.id, station=latest.cycle.station)
        setup = current_setup(store, latest.cycle.job.recipe.id, latest.cycle.station)
        limits = {limit.name: limit for limit in setup.plan.limits}
        limit = limits.get(query.characteristic or "", setup.plan.limits[0])
        sections = process_report(store, setup, limit, wanted, query.last, language)
        values |= {"setup": setup, "limit": limit, "sections": sections}
    return render(request, "process.html", user, wanted=wanted, **values)
