"""Serves the one page of a folder that has no station yet, until that page has made one."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.concurrency import run_in_threadpool

from station.model import (
    ConflictError,
    DeniedError,
    InputError,
    LanguageCode,
    Line,
    Name,
    StationName,
    WebSettings,
    say,
)
from station.web._access._guard import Guard
from station.web._access._peer import is_local
from station.web._access._roles import NOT_AT_THE_BENCH, set_session_cookie
from station.web._api._body import Body, Password
from station.web._app import static_files
from station.web._errors import LastResort, handle_errors
from station.web._manual import help_routes
from station.web._presentation._render import render_alone

_PATH = "/api/v1/first-start"


class Founding(Body):
    organisation: Line
    language: LanguageCode
    station: StationName
    name: Name
    full_name: Line | None = None
    password: Password
    password_again: Password


class _NoSite(NamedTuple):
    settings: WebSettings = WebSettings()


class FirstStartServer(uvicorn.Server):
    """`found` makes the station, and gives its administrator's session."""

    def __init__(self, folder: Path, found: Callable[[Founding], str]) -> None:
        self._folder, self._found = folder, found
        self._only_once = asyncio.Lock()
        self.has_founded = False
        config = uvicorn.Config(
            self._app(),
            log_config=None,
            lifespan="off",
            ws="none",
            server_header=False,
            proxy_headers=False,
        )
        super().__init__(config)

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Nothing is under way that a signal could spoil."""
        yield

    def _app(self) -> FastAPI:
        app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
        app.state.site = _NoSite()
        handle_errors(app)
        app.mount("/static", static_files())
        app.routes.extend(help_routes())
        app.add_api_route(_PATH, self._begin, methods=["POST"], status_code=204)
        app.add_api_route("/{path:path}", self._page, response_model=None)
        app.add_middleware(LastResort)
        app.add_middleware(Guard, own=[_PATH], settings=WebSettings())
        return app

    def _page(self, request: Request, path: str) -> HTMLResponse | Response:
        if path.startswith("api/"):
            raise ConflictError(say("no_station", "There is no station here yet. Set one up."))
        if path:
            return RedirectResponse("/", 303)
        return render_alone(request, "first_start.html", folder=self._folder)

    async def _begin(self, given: Founding, request: Request, response: Response) -> None:
        if not is_local(request):
            raise DeniedError(NOT_AT_THE_BENCH)
        if given.password != given.password_again:
            differs = say("passwords_differ", "The two passwords differ. Type both again.")
            raise InputError(differs)
        async with self._only_once:
            if self.has_founded:
                raise ConflictError(say("founded", "The station has been set up. Sign in."))
            token = await run_in_threadpool(self._found, given)
            self.has_founded = self.should_exit = True
        set_session_cookie(token, WebSettings().session_length, request, response)
