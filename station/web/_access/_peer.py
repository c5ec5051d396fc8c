"""Where a request comes from."""

from fastapi import Request

_LOOPBACK = ("127.0.0.1", "::1")
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-real-ip", "via")


def address_of(request: Request) -> str:
    """Gives the socket's peer address. Unlike a header, it cannot be forged."""
    return request.client.host if request.client else ""


def is_local(request: Request) -> bool:
    """Whether it was made on this PC. One that came through a proxy on this PC was not."""
    own_address = (request.scope.get("server") or ())[:1]
    forwarded = any(header in request.headers for header in _PROXY_HEADERS)
    return not forwarded and address_of(request) in (*_LOOPBACK, *own_address)
