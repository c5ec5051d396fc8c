"""Containment, and the nonconformance reports."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.model import InputError
from station.quality import contained, lots_of_report
from station.reports import nonconformance_report
from station.web._access._roles import Anyone
from station.web._api._lots._containment import SuspicionQuery
from station.web._api._lots._nonconformances import ReportNumber
from station.web._presentation._listing import Sorting
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()


@router.get("/containment")
def containment_page(
    user: Anyone, query: Annotated[SuspicionQuery, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    found, problems = None, []
    if query.model_fields_set:
        try:
            found = contained(site.store, query.suspicion())
        except InputError as error:
            problems = list(error.messages)
    return render(
        request,
        "containment.html",
        user,
        query=query,
        found=found,
        problems=problems,
        fields=site.store.traces.names(),
        recipes=site.catalogue.names(),
        tools=sorted({tool.tooling.id for tool in site.catalogue.tools()}),
    )


@router.get("/nonconformances")
def reports_page(
    user: Anyone, query: Annotated[Sorting, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    open_first = sorted(site.store.nonconformances.all(), key=lambda each: each.state != "open")
    return render(request, "nonconformances.html", user, listed=query.listed(open_first, {}))


@router.get("/nonconformance")
def report_page(
    user: Anyone,
    number: ReportNumber,
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    found = site.store.nonconformances.get(number)
    lots = lots_of_report(site.store, found)
    return render(
        request,
        "nonconformance.html",
        user,
        found=found,
        lots=lots,
        report=nonconformance_report(found, [], site.quality, language),
        codes=site.quality.defect_codes,
    )
