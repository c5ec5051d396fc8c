"""Who did what, and when."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.web._access._roles import Inspector
from station.web._api._access._trail import TrailQuery, trail
from station.web._presentation._audit_events import KINDS
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()


@router.get("/setup/trail")
def trail_page(
    user: Inspector, query: TrailQuery, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    return render(
        request,
        "setup_trail.html",
        user,
        query=query,
        page=trail(user, query, site, language),
        kinds=KINDS,
        accounts=site.store.accounts.all(),
        stations=[head.station for head in site.store.journal.heads()],
    )
