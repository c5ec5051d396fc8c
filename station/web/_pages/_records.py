"""QA's list of records, and one record in full."""

from typing import Annotated, Any, get_args

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.exchange import FORMATS
from station.lots import findings_in
from station.model import Characteristic, Shifts
from station.quality import devices_of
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
    records, wanted = site.store.records, query.wanted()
    site.catch_up(wanted)
    if by := _COLUMNS.get(query.column):
        rows = records.sorted(wanted, by, query.limit, query.skip, descending=query.descending)
        page = Page(rows, None)
    else:
        page = records.page(wanted, query.limit, query.cursor)
    # Totals of many take longer than the list, which does not wait for them.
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
    records, wanted = site.store.records, query.wanted()
    measured = _measured(records.page(wanted, query.limit))
    totals = records.totals(wanted)
    return render(request, "records_totals.html", user, totals=totals, measured=measured)


def _measured(page: Page) -> Characteristic | None:
    leading = (found for each in page.items for found in each.verdict.characteristics[:1])
    return next((found for found in leading if not found.attribute), None)


@router.get("/records/{record_id}")
def record_page(
    user: Anyone, record_id: str, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    seen = site.store.journal.last_number()
    dossier = site.setups.dossier(record_id)
    evidence, charts = dossier.evidence, []
    if any(take.stroke and take.stroke.trace for take in evidence.takes):
        charts.append(force_chart(evidence, dossier.setup.plan.part.loads[0], language))
    if any(series.held for take in evidence.takes for series in take.series):
        charts.append(gap_chart(evidence, language))
    cycle = dossier.record.cycle
    same = Filter(serial=cycle.serial, recipe=cycle.job.recipe.id)
    others = site.store.records.page(same, _MOST_ATTEMPTS).items if cycle.serial else []
    reviewed = [site.store.evaluations.of(lot) for lot in site.store.lots.of_records([cycle.id])]
    findings = [
        finding
        for each in reviewed
        for finding in findings_in(each.evaluation, each.lot.state)
        if any(part.last.id == cycle.id for part in finding.found.parts)
    ]
    more: dict[str, Any] = {"charts": charts, "others": others, "findings": findings, "seen": seen}
    budget, certainty = dossier.assessment.budget, dossier.record.verdict.certainty
    limit = dossier.setup.plan.limits[0]
    more["budget"] = budget and certainty and budget_report(limit, budget, certainty, language)
    more["devices"] = devices_of(dossier.setup, cycle.job)
    return render(request, "record.html", user, **more, **vars(dossier))
