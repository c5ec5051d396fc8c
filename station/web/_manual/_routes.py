"""The routes under /help. They need no station, so the first start has them too."""

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.routing import BaseRoute, Mount

from station.runtime.resources import shipped
from station.web._manual._pages import CONTENTS, page_named, sections_with
from station.web._presentation._render import render_alone
from station.web._site import language_of

_LONGEST_SEARCH = 64
_router = APIRouter()


@_router.get("/help")
def contents(request: Request, q: str = "") -> Response:
    words = q[:_LONGEST_SEARCH].strip()
    if not words:
        return page(request, CONTENTS)
    found = sections_with(words, language_of(request).code)
    return render_alone(request, "help.html", page=None, words=words, found=found)


@_router.get("/help/{name}")
def page(request: Request, name: str) -> Response:
    found = page_named(name, language_of(request).code)
    if not found:
        return RedirectResponse("/help", 303)
    return render_alone(request, "help.html", page=found, words="")


def help_routes() -> list[BaseRoute]:
    pictures = StaticFiles(directory=shipped("docs") / "pictures")
    return [Mount("/help/pictures", pictures), *_router.routes]
