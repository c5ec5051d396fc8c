"""Everyone's accounts, and one's own."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.model import SubjectKind
from station.web._access._roles import Administrator, Anyone
from station.web._pages._following import of_the_plant
from station.web._presentation._render import render
from station.web._site import TheSite

router = APIRouter()


@router.get("/setup/accounts")
def accounts_page(user: Administrator, request: Request, site: TheSite) -> HTMLResponse:
    return render(
        request,
        "setup_accounts.html",
        user,
        accounts=site.store.accounts.all(),
        tokens=site.store.accounts.tokens.all(),
        keys=site.store.accounts.keys(),
        theirs=site.store.accounts.from_plant(),
        **of_the_plant(site, SubjectKind.ACCOUNT),
    )


@router.get("/account")
def account_page(
    user: Anyone, request: Request, site: TheSite, changed: bool = False
) -> HTMLResponse:
    theirs = user.name in site.store.accounts.from_plant()
    return render(request, "account.html", user, changed=changed, theirs=theirs)
