"""Every refusal is a code and a sentence: JSON for programs, a page for people."""

import logging
import traceback
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Signal

from station.exchange import MessageView
from station.model import (
    ConflictError,
    DeniedError,
    InputError,
    Message,
    NotFoundError,
    StationError,
    UnavailableError,
    explain,
    printable,
    say,
)
from station.runtime.channel import GoneError
from station.web._access._passwords import TooManyAttemptsError
from station.web._access._roles import NotSignedInError
from station.web._presentation._render import render
from station.web._site import language_of

_log = logging.getLogger(__name__)
_FOR_PROGRAMS = ("/api/", "/metrics", "/openapi.json")
_STATUS = {
    NotSignedInError: 401,
    DeniedError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    InputError: 422,
    TooManyAttemptsError: 429,
    UnavailableError: 503,
}


class TooLargeError(HTTPException):
    """An HTTPException, since FastAPI hides any other error raised while it reads a body."""

    def __init__(self, message: Message) -> None:
        super().__init__(413)
        self.message = message


class LastResort:
    """Logs an unexpected error, and answers with status 500."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, begun = Request(scope), False

        async def answer(signal: Signal) -> None:
            nonlocal begun
            begun = True
            await send(signal)

        try:
            await self._app(scope, receive, answer)
        except (ClientDisconnect, GoneError):
            pass
        except TooLargeError as error:
            await refusal(request, 413, error.message)(scope, receive, send)
        except Exception as error:
            _report(request, error)
            # An answer that has begun is left unfinished, so that nobody takes it for whole.
            if not begun:
                failed = say("internal_error", "Something went wrong. The station's log has more.")
                await refusal(request, 500, failed)(scope, receive, send)


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(StationError)
    async def ours(request: Request, error: StationError) -> Response:
        status = next(code for kind, code in _STATUS.items() if isinstance(error, kind))
        response = refusal(request, status, *error.messages)
        if isinstance(error, TooManyAttemptsError):
            response.headers["Retry-After"] = str(error.seconds)
        return response

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        # An unknown key is reported first: it is often a required one, misspelt.
        finding = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        return refusal(request, 422, explain(finding | {"loc": finding["loc"][1:]}))

    @app.exception_handler(HTTPException)
    async def framework(request: Request, error: HTTPException) -> Response:
        if isinstance(error, TooLargeError):
            message = error.message
        elif error.status_code == 404:
            message = say("not_found", "There is nothing at this address.")
        else:
            message = say("bad_request", "This cannot be used: {detail}.", detail=error.detail)
        response = refusal(request, error.status_code, message)
        response.headers.update(error.headers or {})
        return response


def json_refusal(request: Request, status: int, message: Message, *more: Message) -> Response:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
    language = language_of(request)
    body = MessageView.of(message, language).model_dump()
    # A page shows this in place of the message, which may quote a driver or the database.
    plain = language.plainly(message)
    if plain != body["message"]:
        body["plain"] = plain
    if more:
        body["more"] = [language.plainly(each) for each in more]
    return JSONResponse(body, status, headers)


def refusal(request: Request, status: int, message: Message, *more: Message) -> Response:
    if request.method != "GET" or request.url.path.startswith(_FOR_PROGRAMS):
        return json_refusal(request, status, message, *more)
    if status == 401:
        wanted = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse(f"/sign-in?next={quote(wanted, safe='')}", 303)
    return render(request, "refusal.html", None, status=status, message=message)


def _report(request: Request, error: BaseException) -> None:
    """Logs the error's type and traceback, but not its text, which may quote a password."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    path = printable(request.scope["path"][:200])
    frames = "".join(traceback.format_tb(error.__traceback__)).rstrip()
    _log.error("%s %s failed with %s\n%s", request.method, path, type(error).__name__, frames)
