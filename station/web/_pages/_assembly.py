"""The pair for a housing and a journal, and the fit of a list."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.assembly import select_shells
from station.model import InputError, validated
from station.web._access._roles import Anyone
from station.web._api._assembly import SelectionQuery, named, schemes_of
from station.web._presentation._render import render
from station.web._site import TheSite

router = APIRouter()


@router.get("/assembly")
def assembly_page(
    user: Anyone,
    request: Request,
    site: TheSite,
    scheme: str = "",
    housing: str = "",
    journal: str = "",
) -> HTMLResponse:
    schemes = schemes_of(site)
    # The page opens on the last scheme that is a recipe's own or has more than one cell.
    graded = (name for name in reversed(schemes) if "/" in name or len(schemes[name].cells) > 1)
    typed = {"scheme": scheme or next(graded), "housing": housing, "journal": journal}
    chosen = named(typed["scheme"], schemes)
    found = problem = None
    if housing or journal:
        try:
            sizes = validated(SelectionQuery, typed)
            found = select_shells(chosen, sizes.housing, sizes.journal)
        except InputError as error:
            problem = error.message
    return render(
        request,
        "assembly.html",
        user,
        names=list(schemes),
        typed=typed,
        scheme=chosen,
        found=found,
        problem=problem,
    )
