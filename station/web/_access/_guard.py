"""Checks each request's host, origin and size, and adds security headers to each answer."""

import re
import socket
from collections.abc import Collection
from functools import partial

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Signal

from station.model import Message, WebSettings, is_ip_address, say
from station.web._errors import TooLargeError, json_refusal

# Limits of a request's body, in bytes.
_LARGEST_AT_THE_BENCH = 32 * 1024
_LARGEST_BODY = 256 * 1024
_LARGEST_UPLOAD = 1024 * 1024
# A bench's report may end with one large entry, such as a certificate in each language.
_LARGEST_REPORT = 32 * 1024 * 1024
_UPLOADS = (
    *("/api/v1/setup/upload", "/api/v1/pictures", "/api/v1/assembly/fit"),
    *("/api/v1/study-file", "/api/v1/study-file/report", "/studies/file"),
    *("/api/v1/nonconformance/file", "/api/v1/sheet", "/api/v1/setup/tooling/certificate"),
    "/api/v1/orders/upload",
)
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::([0-9]{1,5}))?")

# A browser's own viewer of PDFs is an embedded object, which the pages' policy would block.
_PDF_POLICY = "frame-ancestors 'none'; base-uri 'none'"
# Vega styles its charts inline.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; "
    f"connect-src 'self'; form-action 'self'; {_PDF_POLICY}"
)
_HEADERS = {
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "permissions-policy": "camera=(), microphone=(), geolocation=()",
}


class Guard:
    def __init__(
        self, app: ASGIApp, own: Collection[str], settings: WebSettings, *, is_a_plant: bool = False
    ) -> None:
        """`own` are the paths whose bodies the bench's process itself must read."""
        self._app, self._own, self._is_a_plant = app, own, is_a_plant
        pc = socket.gethostname()
        short = pc.partition(".")[0]
        names = ("localhost", pc, short, f"{short}.local", settings.host, *settings.allowed_hosts)
        self._names = {name.lower().rstrip(".") for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        limit = self._limit(scope["path"])
        answer = partial(_with_headers, send)
        objection = self._objection(request, limit)
        if objection:
            await json_refusal(request, *objection)(scope, receive, answer)
        else:
            await self._app(scope, _limited(receive, limit), answer)

    def _limit(self, path: str) -> int:
        if path in self._own:
            return _LARGEST_AT_THE_BENCH
        if path == "/api/v1/link" and self._is_a_plant:
            return _LARGEST_REPORT
        return _LARGEST_UPLOAD if path in _UPLOADS else _LARGEST_BODY

    def _objection(self, request: Request, limit: int) -> tuple[int, Message] | None:
        if not self._is_ours(request.headers.get("host", "localhost")):
            return 403, say(
                "foreign_host",
                "The station does not go by this name. Add it to allowed_hosts under [web].",
            )
        if _is_cross_site(request):
            return 403, say("cross_site", "Another site's page may not use the station.")
        if int(request.headers.get("content-length", 0)) > limit:
            return 413, _too_large(limit)
        return None

    def _is_ours(self, host: str) -> bool:
        """Accepts our own names and any IP address. DNS rebinding needs a foreign name."""
        parts = _HOST.fullmatch(host.lower())
        if not parts or int(parts[3] or 0) > 65_535:
            return False
        name = (parts[1] or parts[2]).rstrip(".")
        return name in self._names or is_ip_address(name)


async def _with_headers(send: Send, signal: Signal) -> None:
    if signal["type"] == "http.response.start":
        headers = MutableHeaders(scope=signal)
        is_pdf = headers.get("content-type") == "application/pdf"
        headers["content-security-policy"] = _PDF_POLICY if is_pdf else _POLICY
        headers.setdefault("cache-control", "no-cache" if "etag" in headers else "no-store")
        headers.update(_HEADERS)
    await send(signal)


def _is_cross_site(request: Request) -> bool:
    headers = request.headers
    origin = headers.get("origin")
    host = headers.get("host", "?").lower()
    if origin is not None and origin.lower().partition("://")[2] != host:
        return True
    # A link from elsewhere may open a page: that changes nothing and shows the linker nothing.
    if request.method == "GET" and headers.get("sec-fetch-dest") == "document":
        return False
    return headers.get("sec-fetch-site", "none") not in ("same-origin", "none")


def _limited(receive: Receive, limit: int) -> Receive:
    """Limits a body that states no length. FastAPI's own limit would not answer in JSON."""
    size = 0

    async def counting() -> Signal:
        nonlocal size
        signal = await receive()
        size += len(signal.get("body", b""))
        if size > limit:
            raise TooLargeError(_too_large(limit))
        return signal

    return counting


def _too_large(limit: int) -> Message:
    return say("too_large", "This is over the limit of {limit} kB. Split it.", limit=limit // 1024)
