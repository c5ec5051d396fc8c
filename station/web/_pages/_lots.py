"""What waits for QA, the list of lots, and one lot."""

from collections.abc import Callable
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from station.lots import findings_in, lacks
from station.model import Day, Disposition, LotState, Name, NotFoundError, Role, User, in_order
from station.quality import (
    SIGNED,
    answers_by,
    certificates_of,
    left_to_deliver,
    next_states,
    reports_on,
    takes_parts,
    trace_fields,
)
from station.reports import laid_out
from station.store import Filter, Lot, Store
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._lots._labels import USUAL_PAPER, LabelQuery
from station.web._api._orders import order_trace_fields
from station.web._presentation._audit_events import Context, tell
from station.web._presentation._listing import Sorting, text_key
from station.web._presentation._render import render
from station.web._site import PATIENCE_S, Reader, TheSite

router = APIRouter()
_MOST_QUEUED, _MOST_EVENTS, _MOST_LISTED = 200, 100, 2000
_COLUMNS: dict[str, Callable[[Lot], Any]] = {
    "name": lambda lot: in_order(lot.name),
    "state": lambda lot: list(LotState).index(lot.state),
    "recipe": lambda lot: in_order(lot.recipe),
    "customer": lambda lot: text_key(lot.summary.particulars.customer),
    "station": lambda lot: in_order(lot.station),
    "begun": lambda lot: lot.opened_at,
    "parts": lambda lot: lot.summary.tally.parts,
    "accepted": lambda lot: lot.summary.tally.accepted,
    "rejected": lambda lot: lot.summary.tally.rejected,
    "released": lambda lot: lot.summary.released,
    "findings": lambda lot: len(lot.summary.findings),
}
_TOTALLED = ("parts", "accepted", "rejected", "released", "findings")


class _LotsQuery(Sorting):
    state: LotState | None = None
    q: Name | None = None
    station: Name | None = None
    recipe: Name | None = None
    since: Day | None = None
    until: Day | None = None
    with_findings: bool = False


@router.get("/review")
def review_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    store = site.store
    seen = store.journal.last_number()
    behind = store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)
    troubled = store.lots.page(_MOST_QUEUED, with_findings=True)
    fails = Filter(pending=True, disposition=Disposition.REJECTED)
    return render(
        request,
        "review.html",
        user,
        seen=seen,
        behind=behind,
        restored=store.backups.restored_lately(),
        alarms=store.control.open_alarms(),
        reports=[each for each in store.nonconformances.all() if each.state == "open"],
        troubled=sorted(troubled, key=lambda lot: not lot.in_doubt),
        fails=store.records.page(fails, _MOST_QUEUED),
        closed=[
            *store.lots.page(_MOST_QUEUED, state=LotState.CLOSED),
            *store.lots.page(_MOST_QUEUED, state=LotState.HELD),
        ],
    )


@router.get("/lots")
def lots_page(
    user: Anyone, query: Annotated[_LotsQuery, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    wanted = query.model_dump(exclude={"q", "sort", "skip"})
    site.store.evaluations.catch_up(patience_s=PATIENCE_S)
    found = site.store.lots.page(_MOST_LISTED, words=query.q, **wanted)
    return render(
        request,
        "lots.html",
        user,
        query=query,
        lots=query.listed(found, _COLUMNS),
        totals={name: sum(map(_COLUMNS[name], found)) for name in _TOTALLED},
        more=len(found) == _MOST_LISTED,
        recipes=site.catalogue.names(),
    )


@router.get("/orders")
def orders_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    orders = site.store.orders.open()
    begun = {lot.name: lot for lot in site.store.lots.named([each.lot for each in orders])}
    traced = {name: name for name in order_trace_fields(site)}
    return render(request, "orders.html", user, orders=orders, begun=begun, traced=traced)


@router.get("/label")
def label_page(
    user: Anyone,
    wanted: Annotated[LabelQuery, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    layout = laid_out(wanted.label(site, language), site.printer or USUAL_PAPER)
    return render(request, "label.html", user, layout=layout, wanted=wanted)


@router.get("/lot")
def lot_page(
    user: Anyone, name: Name, request: Request, site: TheSite, station: OptionalName = None
) -> Response:
    store = site.store
    try:
        lot = store.evaluations.fresh(store.lots.get(name, station))
    except NotFoundError:
        return RedirectResponse(f"/search?{urlencode({'q': name})}", 303)
    summary = lot.summary
    audit_events = store.lots.audit_events(lot)
    certificates = certificates_of(lot, audit_events)
    findings = []
    for finding in (each for each in summary.findings if not each.is_on_a_portion):
        answers = answers_by(store, lot, finding.rule) if user.may(Role.QA) else []
        findings.append((finding, answers, store.records.several(list(finding.first))))
    return render(
        request,
        "lot.html",
        user,
        lot=lot,
        summary=summary,
        lacks=list(lacks(summary.tally, is_empty=not summary.releasable)),
        findings=findings,
        **_runs(store, lot, user),
        takes_parts=takes_parts(store, lot),
        fails=store.records.several(list(summary.fails)),
        certificates=certificates,
        left=left_to_deliver(lot, certificates),
        reports=reports_on(store, lot),
        trace_fields=trace_fields(store, lot),
        states=next_states(store, lot),
        signed=SIGNED,
        restored=None if lot.state.is_end else store.backups.restored_lately(),
        audit_events=[
            (entry, tell(entry.event, Context(entry.station, store.station))[0])
            for entry in audit_events[-_MOST_EVENTS:]
        ],
    )


def _runs(store: Store, lot: Lot, user: User) -> dict[str, Any]:
    """Its runs, and each portion that is or was held, with the answers that it can be given."""
    if not lot.summary.runs:
        return {"runs": [], "portions": []}
    evaluation = store.evaluations.of(lot).evaluation
    portions = []
    for finding in findings_in(evaluation, lot.state):
        if finding.found.portion:
            can_answer = user.may(Role.QA) and (finding.open or not lot.state.is_end)
            portions.append((finding, answers_by(store, lot, finding.rule) if can_answer else []))
    return {"runs": evaluation.lot.runs, "portions": portions}
