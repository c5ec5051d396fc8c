"""QA's queue, the lots, and the process."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse
from pydantic import Field

from station.model import LotState, Name
from station.quality import SIGNED, current_setup, next_states, release_blockers
from station.reports import process_report
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._filters import FilterQuery
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()
_QUEUE, _LOTS = 200, 25


class _LotsQuery(FilterQuery):
    state: LotState | None = None
    cursor: int | None = Field(default=None, ge=0, lt=2**63)


class _ProcessQuery(FilterQuery):
    characteristic: Name | None = None
    last: int = Field(default=125, ge=2, le=5000)


@router.get("/review")
def review_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    store = site.store
    return render(
        request,
        "review.html",
        user,
        alarms=store.control.open_alarms(),
        page=store.records.page(Filter(pending=True), _QUEUE),
        lots=store.lots.page(LotState.CLOSED, None, _LOTS, None),
    )


@router.get("/lots")
def lots_page(
    user: Anyone, query: Annotated[_LotsQuery, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    found = site.store.lots.page(query.state, query.station, _LOTS + 1, query.cursor)
    lots = [(lot, site.store.lots.tally(lot)) for lot in found[:_LOTS]]
    cursor = found[_LOTS - 1].number if found[_LOTS:] else None
    return render(request, "lots.html", user, query=query, lots=lots, cursor=cursor)


@router.get("/lot")
def lot_page(
    user: Anyone, name: Name, request: Request, site: TheSite, station: OptionalName = None
) -> HTMLResponse:
    store = site.store
    lot = store.lots.get(name, station)
    tally = store.lots.tally(lot)
    return render(
        request,
        "lot.html",
        user,
        lot=lot,
        tally=tally,
        recipes=sorted(store.records.recipes(Filter(lot=lot.name, station=lot.station))),
        blockers=list(release_blockers(tally)),
        states=next_states(store, lot),
        signed=SIGNED,
        changes=store.lots.changes(lot),
        page=store.records.page(Filter(lot=lot.name, station=lot.station, pending=True), _QUEUE),
    )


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
