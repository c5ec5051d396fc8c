"""Signing in, the first page, and the charts' script."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from station.model import Role, in_order
from station.web._access._roles import Anyone, is_at_the_bench
from station.web._presentation._render import render
from station.web._site import TheSite

router = APIRouter()


@router.get("/")
def home(user: Anyone, site: TheSite) -> RedirectResponse:
    if user.may(Role.ADMIN) and site.is_being_set_up:
        return RedirectResponse("/start", 303)
    works_the_bench = user.may(Role.OPERATOR) and not site.plant
    return RedirectResponse("/bench" if works_the_bench else "/overview", 303)


@router.get("/sign-in")
def sign_in_page(request: Request, site: TheSite) -> HTMLResponse:
    accounts = site.store.accounts
    keys = accounts.keys() if is_at_the_bench(request) else {}
    return render(
        request,
        "sign_in.html",
        None,
        no_accounts=not accounts.all(),
        with_pins=sorted((name for name, has in keys.items() if has.pin), key=in_order),
        badges=any(has.badge for has in keys.values()),
    )


@router.get("/charts.js")
async def charts_script(_: Anyone, site: TheSite) -> Response:
    cached = {"Cache-Control": "private, max-age=604800"}
    return Response(await site.charts.text(), 200, cached, "text/javascript")
