"""QA's list of records, and one record in full."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.exchange import FORMATS
from station.lots import findings_in
from station.model import Characteristic, Shifts
from station.quality import certificates_of, devices_of
from station.reports import budget_report, force_chart, gap_chart
from station.store import Filter, Page, SortedBy
from station.web._access._roles import Anyone
from station.web._api._records._filters import Paged
from station.web._presentation._listing import Sorting
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()
_MOST_ATTEMPTS = 100
_COLUMNS: dict[str, SortedBy] = {
    "time": "number",
    "serial": "part",
    **{name: name for name in get_args(SortedBy)},
}


class _Query(Paged, Sorting):
    pass


@router.get("/records")
def records_page(
    user: Anyone, query: Annotated[_Query, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    records = site.store.records
    wanted = query.wanted()
    site.catch_up(wanted)
    by = _COLUMNS.get(query.column)
    if by:
        rows = records.sorted(wanted, by, query.limit, query.skip, descending=query.descending)
        page = Page(rows, None)
    else:
        page = records.page(wanted, query.limit, query.cursor)
    # The totals of a long list are slow, so the page fetches them later from /records/totals.
    is_all = len(page.items) < query.limit and not (query.cursor or query.skip)
    return render(
        request,
        "records.html",
        user,
        query=query,
        page=page,
        is_sorted=bool(by),
        lot_exists=bool(query.lot and records.exceed(Filter(kind=None, lot=query.lot), 0)),
        measured=_measured(page),
        totals=records.totals(wanted) if is_all or by else None,
        recipes=site.catalogue.names(),
        operators=records.choices("operator"),
        shifts=Shifts(site.quality.shifts),
        formats=FORMATS,
    )


@router.get("/records/totals")
def totals_of_the_page(
    user: Anyone, query: Annotated[_Query, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    wanted = query.wanted()
    measured = _measured(site.store.records.page(wanted, query.limit))
    totals = site.store.records.totals(wanted)
    return render(request, "records_totals.html", user, totals=totals, measured=measured)


def _measured(page: Page) -> Characteristic | None:
    """Gives the first leading characteristic on the page that has a value, not a yes or no."""
    for record in page.items:
        characteristics = record.verdict.characteristics
        if characteristics and not characteristics[0].attribute:
            return characteristics[0]
    return None


@router.get("/records/{record_id}")
def record_page(
    user: Anyone, record_id: str, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    seen = site.store.journal.last_number()
    dossier = site.setups.dossier(record_id)
    evidence = dossier.evidence
    charts = []
    if any(result.stroke and result.stroke.trace for result in evidence.takes):
        charts.append(force_chart(evidence, dossier.setup.plan.part.loads[0], language))
    if any(series.held for result in evidence.takes for series in result.series):
        charts.append(gap_chart(evidence, language))
    cycle = dossier.record.cycle
    same = Filter(serial=cycle.serial, recipe=cycle.job.recipe.id)
    others = site.store.records.page(same, _MOST_ATTEMPTS).items if cycle.serial else []
    findings, certificates = [], []
    for lot in site.store.lots.of_records([cycle.id]):
        evaluated = site.store.evaluations.of(lot)
        certificates += certificates_of(
            evaluated.lot, evaluated.evaluation.lot.history.audit_events
        )
        for finding in findings_in(evaluated.evaluation, evaluated.lot.state):
            if any(part.last.id == cycle.id for part in finding.found.parts):
                findings.append(finding)
    budget, certainty = dossier.assessment.budget, dossier.record.verdict.certainty
    limit = dossier.setup.plan.limits[0]
    return render(
        request,
        "record.html",
        user,
        charts=charts,
        others=others,
        findings=findings,
        certificates=certificates,
        seen=seen,
        budget=budget_report(limit, budget, certainty, language) if budget and certainty else None,
        devices=devices_of(dossier.setup, cycle.job),
        **vars(dossier),
    )
