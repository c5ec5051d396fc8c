"""The overview, its version for a screen on the wall, and the search."""

from collections.abc import Callable
from datetime import timedelta
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.bench import still_holds
from station.model import Commissioned, in_order, now
from station.quality import MOST_FOUND, Figures, attention, defects_between, presses, search
from station.reports import pareto_chart
from station.store import Suspicion
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._records._overview import OverviewQuery
from station.web._api._records._process import MOST_CHARTED
from station.web._presentation._listing import Sorting
from station.web._presentation._render import render
from station.web._site import PATIENCE_S, Reader, Site, TheSite

router = APIRouter()
_USUAL_DAYS = 30
_COLUMNS: dict[str, Callable[[tuple[str, Figures]], Any]] = {
    "name": lambda row: in_order(row[0]),
    "parts": lambda row: row[1].parts,
    "failed": lambda row: row[1].failed,
    "yield": lambda row: row[1].first_pass_yield,
    "cpk": lambda row: row[1].worst.cpk if row[1].worst else None,
}


class _Query(OverviewQuery, Sorting):
    pass


@router.get("/overview")
def overview_page(
    user: Anyone,
    query: Annotated[_Query, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    shown = _shown(query, site)
    period = shown["wanted"]
    defects = defects_between(site.store.nonconformances.all(), period.since, period.until)
    counts = {language.text(meaning): count for meaning, count in defects.items()}
    pareto = pareto_chart(counts, language) if counts else None
    shown |= {"defects": pareto, "unfiled": site.export_problem, "unproved": _has_lapsed(site)}
    return render(request, "overview.html", user, **shown)


@router.get("/wall")
def wall_page(
    _: Anyone, query: Annotated[_Query, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    worst_first = query.model_copy(update={"sort": query.sort or "yield"})
    return render(request, "wall.html", None, moment=now(), **_shown(worst_first, site))


@router.get("/presses")
def presses_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    return render(request, "presses.html", user, presses=presses(site.store))


@router.get("/search")
def search_page(
    user: Anyone, request: Request, site: TheSite, q: OptionalName = None
) -> HTMLResponse:
    site.store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)
    found = search(site.store, site.catalogue, q) if q else None
    is_traced = bool(q and site.store.traces.lots_under(Suspicion(value=q), 1))
    shown: dict[str, Any] = {"q": q, "found": found, "most": MOST_FOUND, "is_traced": is_traced}
    return render(request, "search.html", user, **shown)


def _shown(query: _Query, site: Site) -> dict[str, Any]:
    if not (query.since or query.until or query.days):
        query = query.model_copy(update={"days": _USUAL_DAYS})
    overview, behind = query.overview(site)
    month_start = now().date().replace(day=1)
    last_month_end = month_start - timedelta(1)
    return {
        "query": query,
        "wanted": query.wanted(),
        "months": (last_month_end.replace(day=1), last_month_end, month_start),
        "behind": behind,
        "needs": attention(site.store, site.catalogue),
        "backups": site.store.backups,
        "total": overview.total(),
        "trend": overview.trend(),
        "fields": overview.trace_fields,
        "groups": query.listed(overview.by(query.by).items(), _COLUMNS),
        "recipes": site.catalogue.names(),
        "stations": site.store.documents.stations(),
        "most_charted": MOST_CHARTED,
    }


def _has_lapsed(site: Site) -> bool:
    """Whether the rig failed its last acceptance test, or has been changed since."""
    tests = site.store.journal.every(Commissioned, site.store.station)
    if not tests:
        return False
    entry, test = tests[-1]
    return not (test.accepted and still_holds(site.store, site.station.wiring(), entry, test))
