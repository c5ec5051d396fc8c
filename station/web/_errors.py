"""Every refusal is a code and a sentence: JSON for programs, a page for people."""

from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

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
    say,
)
from station.web._access import NotSignedInError
from station.web._render import render
from station.web._site import language_of

_STATUS = {
    NotSignedInError: 401,
    DeniedError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    InputError: 422,
    UnavailableError: 503,
}


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(StationError)
    async def ours(request: Request, error: StationError) -> Response:
        return refusal(request, _STATUS[type(error)], error.message)

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        finding = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        return refusal(request, 422, explain(finding | {"loc": finding["loc"][1:]}))

    @app.exception_handler(HTTPException)
    async def framework(request: Request, error: HTTPException) -> Response:
        if error.status_code == 404:
            message = say("not_found", "There is nothing at this address.")
        else:
            message = say("bad_request", "This cannot be used: {detail}.", detail=error.detail)
        response = refusal(request, error.status_code, message)
        response.headers.update(error.headers or {})
        return response


def refusal(request: Request, status: int, message: Message) -> Response:
    language = language_of(request)
    if request.method != "GET" or request.url.path.startswith("/api/"):
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
        return JSONResponse(MessageView.of(message, language).model_dump(), status, headers)
    if status == 401:
        wanted = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse(f"/sign-in?next={quote(wanted, safe='')}", 303)
    return render(request, "refusal.html", None, status=status, message=message)
