"""Selective assembly."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request

from station.assembly import (
    Fit,
    ShellSelection,
    fit_shells,
    list_positions,
    parse_stock,
    select_shells,
    shipped_schemes,
)
from station.exchange import Pointing, read_fit_list
from station.model import DocumentKind, NotFoundError, Number, Scheme, printable, say, validated
from station.runtime.workers import run_in_worker
from station.web._access._roles import Anyone
from station.web._api._body import FILE_BODY, Body
from station.web._site import Site, TheSite

router = APIRouter(prefix="/assembly", tags=["assembly"])
# The bench shares this PC, so one solver runs at a time.
_solver = asyncio.Lock()


class SelectionQuery(Body):
    scheme: str
    housing: Number
    journal: Number


class FitQuery(Pointing):
    scheme: str
    stock: str
    any_pair: bool = False


@router.get("/schemes")
def schemes(_: Anyone, site: TheSite) -> list[str]:
    """The examples, then the schemes of the current recipes, each as recipe/scheme."""
    return list(schemes_of(site))


@router.get("/selection")
def selection(
    _: Anyone, query: Annotated[SelectionQuery, Query()], site: TheSite
) -> ShellSelection:
    return select_shells(named(query.scheme, schemes_of(site)), query.housing, query.journal)


@router.post("/fit", openapi_extra=FILE_BODY)
async def fit(
    _: Anyone, query: Annotated[FitQuery, Query()], request: Request, site: TheSite
) -> Fit:
    """The body is a table with the columns housing, journal and optionally id."""
    data = await request.body()
    scheme = named(query.scheme, await asyncio.to_thread(schemes_of, site))
    stock = parse_stock(query.stock, scheme)
    async with _solver:
        return await run_in_worker(_fit_file, data, scheme, stock, query)


def schemes_of(site: Site) -> dict[str, Scheme]:
    schemes = dict(shipped_schemes())
    retired = site.store.documents.retired(DocumentKind.RECIPE)
    for recipe in site.store.documents.current(DocumentKind.RECIPE):
        if recipe.content.get("scheme") and recipe.id not in retired:
            scheme = validated(Scheme, recipe.content["scheme"])
            schemes[f"{recipe.id}/{scheme.id}"] = scheme
    return schemes


def named(name: str, schemes: dict[str, Scheme]) -> Scheme:
    if name not in schemes:
        problem = say("unknown_scheme", "Choose one of {choices}.", choices=", ".join(schemes))
        raise NotFoundError(problem.at(printable(name[:140])))
    return schemes[name]


def _fit_file(data: bytes, scheme: Scheme, stock: dict[str, int], query: FitQuery) -> Fit:
    positions = list_positions(*read_fit_list(data, query))
    return fit_shells(scheme, positions, stock, query.any_pair)
