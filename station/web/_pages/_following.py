"""What the set-up pages say of the plant, and the page of a clash with it."""

from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.model import DocumentKind, Name, Subject, SubjectKind
from station.web._access._roles import Inspector
from station.web._presentation._changes import changed_keys, changed_plan
from station.web._presentation._render import render
from station.web._site import Reader, Site, TheSite

router = APIRouter(prefix="/setup")


def of_the_plant(site: Site, kind: SubjectKind, name: str | None = None) -> dict[str, Any]:
    """Gives the plant's facts for the list of one kind, or for one recipe or tool by `name`."""
    clashes = [clash for clash in site.store.following.clashes() if clash.event.shelf is kind]
    return {
        "follows": site.store.joined,
        "clashes": [clash for clash in clashes if name in (None, clash.event.name)],
        "spread": site.rollout.spreads().get(Subject(kind, name)) if name else None,
    }


@router.get("/clash")
def clash_page(
    user: Inspector,
    shelf: SubjectKind,
    name: Name,
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    clash = site.store.following.clash(Subject(shelf, name))
    keys, figures = [], []
    if shelf is not SubjectKind.ACCOUNT:
        own = site.store.documents.newest(DocumentKind(shelf), name)
        theirs = own.model_copy(update={"content": clash.event.content})
        keys = changed_keys(own, theirs, language)
        figures = changed_plan(own, theirs, language) if shelf is SubjectKind.RECIPE else []
    return render(request, "setup_clash.html", user, clash=clash, keys=keys, figures=figures)
