"""Puts the API and the pages together."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from station import __version__
from station.web import _api, _pages
from station.web._access._guard import Guard
from station.web._errors import handle_errors
from station.web._metrics import metrics_router
from station.web._site import Site


def create_app(site: Site) -> FastAPI:
    # Windows takes this from its registry, where it is often wrong.
    mimetypes.add_type("text/javascript", ".js")
    app = FastAPI(
        title="Gauge Station", version=__version__, docs_url=None, redoc_url=None, openapi_url=None
    )
    app.state.site = site
    handle_errors(app)
    app.add_middleware(Guard, settings=site.settings)
    app.include_router(_api.router, prefix="/api/v1")
    app.include_router(metrics_router(site), include_in_schema=False)
    app.include_router(_pages.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    if extension := site.extension:
        app.include_router(extension.router, include_in_schema=False)
        app.mount("/extension", StaticFiles(directory=extension.folder / "static"))
    return app
