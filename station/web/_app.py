"""Puts the API and the pages together, as one application for each process."""

import mimetypes
from functools import cache
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles

from station import __version__
from station.exchange import MessageView
from station.web import _api, _pages
from station.web._access._guard import Guard
from station.web._errors import LastResort, handle_errors
from station.web._manual import help_routes
from station.web._metrics import metrics_router
from station.web._site import BaseSite, BenchSite, Site
from station.web._web_process._relay import Relay

_API = "/api/v1"
_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": MessageView, "description": "A refusal"},
    503: {"model": MessageView, "description": "The database or the frame cannot be reached"},
}


def bench_app(site: BenchSite, *more: APIRouter) -> FastAPI:
    """Builds the application that gets every request, and relays all but the bench's own."""
    app = _app(site)
    app.include_router(_api.bench_router, prefix=_API)
    own = _paths(_api.bench_router, _API)
    for router in (metrics_router(site), *more):
        app.include_router(router)
        own |= _paths(router)
    app.add_middleware(Relay, own=own, web_process=site.web_process)
    app.add_middleware(LastResort)
    app.add_middleware(Guard, own=own, settings=site.settings, is_a_plant=site.takes_benches)
    return app


def web_app(site: Site) -> FastAPI:
    app = _app(site)
    app.state.describe = _description
    app.add_middleware(LastResort)
    app.mount(_API, _api.web_router)
    app.routes.extend((*_pages.router.routes, *help_routes()))
    app.mount("/static", static_files())
    if site.extension_folder:
        app.mount("/extension", StaticFiles(directory=site.extension_folder / "static"))
    return app


def static_files() -> StaticFiles:
    # Windows takes this from its registry, where it is often wrong.
    mimetypes.add_type("text/javascript", ".js")
    return StaticFiles(directory=Path(__file__).with_name("static"))


def _app(site: BaseSite) -> FastAPI:
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.state.site = site
    handle_errors(app)
    return app


def _paths(router: APIRouter, prefix: str = "") -> set[str]:
    return {prefix + route.path for route in router.routes if isinstance(route, APIRoute)}


@cache
def _description() -> dict[str, Any]:
    whole = FastAPI(title="Gauge Station", version=__version__)
    whole.include_router(_api.router, prefix=_API, responses=_REFUSALS)
    return whole.openapi()
