"""What waits for QA, the list of lots, and one lot."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse
from pydantic import Field

from station.lots import lacks
from station.model import Fate, LotState, Name, Role
from station.quality import SIGNED, answers_by, certificates_of, next_states, takes_parts
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._filters import FilterQuery
from station.web._presentation._deeds import Context, tell
from station.web._presentation._render import render
from station.web._site import PATIENCE_S, TheSite

router = APIRouter()
_QUEUE, _LOTS, _DEEDS = 200, 25, 100


class _LotsQuery(FilterQuery):
    state: LotState | None = None
    q: Name | None = None
    cursor: int | None = Field(default=None, ge=0, lt=2**63)


@router.get("/review")
def review_page(user: Anyone, request: Request, site: TheSite) -> HTMLResponse:
    store, seen = site.store, site.store.journal.last_number()
    behind = store.standings.catch_up(wholly=False, patience_s=PATIENCE_S)
    troubled = store.lots.page(_QUEUE, with_findings=True)
    fails = Filter(pending=True, fate=Fate.REJECTED)
    return render(
        request,
        "review.html",
        user,
        seen=seen,
        behind=behind,
        restored=store.backups.restored_lately(),
        alarms=store.control.open_alarms(),
        troubled=sorted(troubled, key=lambda lot: not lot.in_doubt),
        fails=store.records.page(fails, _QUEUE),
        closed=[x for x in store.lots.page(_LOTS, state=LotState.CLOSED) if x not in troubled],
    )


@router.get("/lots")
def lots_page(
    user: Anyone, query: Annotated[_LotsQuery, Query()], request: Request, site: TheSite
) -> HTMLResponse:
    wanted = {"state": query.state, "station": query.station, "words": query.q}
    lots, cursor = site.lots_page(_LOTS, query.cursor, **wanted)
    return render(request, "lots.html", user, query=query, lots=lots, cursor=cursor)


@router.get("/lot")
def lot_page(
    user: Anyone, name: Name, request: Request, site: TheSite, station: OptionalName = None
) -> HTMLResponse:
    store = site.store
    lot = store.standings.fresh(store.lots.get(name, station))
    summary, deeds = lot.summary, store.lots.deeds(lot)
    findings = [
        (
            finding,
            answers_by(store, lot, finding.rule) if user.may(Role.QA) else [],
            store.records.several(list(finding.first)),
        )
        for finding in summary.findings
    ]
    return render(
        request,
        "lot.html",
        user,
        lot=lot,
        summary=summary,
        lacks=list(lacks(summary.tally)),
        findings=findings,
        takes_parts=takes_parts(store, lot),
        fails=store.records.several(list(summary.fails)),
        more_fails=summary.more_fails,
        certificates=certificates_of(lot, deeds),
        states=next_states(store, lot),
        signed=SIGNED,
        restored=None if lot.state.is_end else store.backups.restored_lately(),
        deeds=[
            (deed, tell(deed.event, Context(deed.station, store.station))[0])
            for deed in deeds[-_DEEDS:]
        ],
    )
