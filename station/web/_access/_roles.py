"""Which role a route needs."""

import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from station.language import ROLES
from station.model import DeniedError, Role, StationError, User, say
from station.store import READ_ONLY
from station.web._access._peer import is_local
from station.web._site import base_site_of

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]

# All that a read-only token may fetch. A new route is closed to it until it is named here.
_READABLE = re.compile(
    r"/api/v1/(records(/[^/]+)?|export|lots|lot|overview|presses|containment|nonconformances)"
    r"|/api/v1/lot/(certificate|report|dimensional-report|label)"
    r"|/metrics|/wall"
)
_OF_ORDERS = {("POST", "/api/v1/orders"), ("POST", "/api/v1/orders/withdraw")}


class NotSignedInError(StationError):
    """The request has no valid token."""


def cookie_name(request: Request) -> str:
    # Cookies ignore the port, and one PC may serve several stations.
    return f"session-{request.url.port or 0}"


async def token_of(request: Request, bearer: _Bearer) -> str:
    # A screen on the wall has nobody to sign in, so its URL may carry a read-only token.
    given = request.query_params.get("token", "") if request.scope["path"] == "/wall" else ""
    if given.startswith(READ_ONLY):
        return given
    return bearer.credentials if bearer else request.cookies.get(cookie_name(request), "")


Token = Annotated[str, Depends(token_of)]


def sign_in(user: User, request: Request, response: Response) -> str:
    sessions = base_site_of(request).sessions
    token = sessions.open(user)
    set_session_cookie(token, sessions.lifetime, request, response)
    return token


def set_session_cookie(
    token: str, lifetime: timedelta, request: Request, response: Response
) -> None:
    response.set_cookie(
        cookie_name(request),
        token,
        max_age=int(lifetime.total_seconds()),
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )


def may_operate(request: Request) -> bool:
    return base_site_of(request).settings.remote_control or is_local(request)


NOT_AT_THE_BENCH = say("not_at_bench", "This can be done only at the bench's own PC.")


def is_at_the_bench(request: Request) -> bool:
    """Whether the request comes from a bench's own PC. `remote_control` has no effect here."""
    return is_local(request) and not base_site_of(request).plant


async def require_presence(request: Request) -> None:
    """Refuses a remote request, since whoever moves the frame must be able to see it."""
    if not may_operate(request):
        raise DeniedError(NOT_AT_THE_BENCH)


@dataclass(frozen=True)
class Needs:
    """Admits a user with the role, or with any role.

    With `presence`, only where the frame may be moved. `at_once` does not wait for the database.
    """

    role: Role | None = None
    presence: bool = False
    at_once: bool = False

    async def __call__(self, request: Request, token: Token) -> User:
        sessions = base_site_of(request).sessions
        find = sessions.holder_at_once if self.at_once else sessions.holder
        holder = await find(token) if token else None
        if not holder:
            raise NotSignedInError(say("not_signed_in", "Sign in first."))
        if holder.scope == "orders" and (request.method, request.scope["path"]) not in _OF_ORDERS:
            raise DeniedError(say("orders_only", "This token can only post and withdraw orders."))
        if holder.scope == "read" and not _is_readable(request):
            raise DeniedError(
                say("read_only", "This token can only read records, exports, lots and figures.")
            )
        if self.role and not holder.user.may(self.role):
            raise DeniedError(
                say("wrong_role", "This needs the role {role}.", role=ROLES[self.role])
            )
        if self.presence:
            await require_presence(request)
        return holder.user


def _is_readable(request: Request) -> bool:
    return request.method == "GET" and bool(_READABLE.fullmatch(request.scope["path"]))


Anyone = Annotated[User, Depends(Needs())]
Operator = Annotated[User, Depends(Needs(Role.OPERATOR))]
Inspector = Annotated[User, Depends(Needs(Role.QA))]
Administrator = Annotated[User, Depends(Needs(Role.ADMIN))]
AtTheBench = Annotated[User, Depends(Needs(Role.OPERATOR, presence=True))]
InspectorAtTheBench = Annotated[User, Depends(Needs(Role.QA, presence=True))]


async def _stopper(request: Request, token: Token) -> User | None:
    """At the bench's own PC, Stop needs no session. None if there is none."""
    if not is_at_the_bench(request):
        return await Needs(at_once=True)(request, token)
    holder = await base_site_of(request).sessions.holder_if_quick(token) if token else None
    return holder.user if holder else None


Stopper = Annotated[User | None, Depends(_stopper)]
