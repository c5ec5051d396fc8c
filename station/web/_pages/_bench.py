"""The operator's page."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.model import Role
from station.reports import RESULTS
from station.web._access._roles import Anyone, Inspector, Operator, may_operate
from station.web._api._bench._commissioning import Tests, Which, chosen, report_of
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()


@router.get("/bench")
def bench_page(user: Operator, request: Request, site: TheSite) -> HTMLResponse:
    accounts = sorted(site.store.accounts.all(), key=lambda each: each.role is not Role.QA)
    approvers = [each.name for each in accounts if each.active and each.may(Role.QA)]
    return render(request, "bench.html", user, remote=not may_operate(request), approvers=approvers)


@router.get("/diagnostics")
async def diagnostics_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    found = await site.bench.diagnostics()
    return render(
        request,
        "diagnostics.html",
        user,
        links=site.links.statuses(),
        notifies=site.links.notifies,
        **vars(found),
    )


@router.get("/commissioning")
def commissioning_page(
    user: Anyone,
    request: Request,
    site: TheSite,
    tests: Tests,
    language: Reader,
    number: Which = None,
) -> HTMLResponse:
    report = report_of(site, chosen(tests, number), language) if tests or number else None
    return render(
        request,
        "commissioning.html",
        user,
        tests=tests,
        report=report,
        shown=number or len(tests),
    )


@router.get("/commissioning/test")
def acceptance_page(user: Inspector, request: Request, site: TheSite) -> HTMLResponse:
    settings = site.station.settings
    return render(
        request,
        "acceptance.html",
        user,
        frame=settings.frame.family if settings.frame else None,
        gauges=list(settings.indicators),
        results=RESULTS,
    )
