"""Which role a route needs."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from station.language import ROLES
from station.model import DeniedError, Role, StationError, User, say
from station.web._site import site_of

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


class NotSignedInError(StationError):
    """The request has no valid token."""


def cookie_name(request: Request) -> str:
    # Cookies ignore the port, and one PC may serve several stations.
    return f"session-{request.url.port or 0}"


async def token_of(request: Request, bearer: _Bearer) -> str:
    return bearer.credentials if bearer else request.cookies.get(cookie_name(request), "")


Token = Annotated[str, Depends(token_of)]


def sign_in(user: User, request: Request, response: Response) -> str:
    sessions = site_of(request).sessions
    token = sessions.open(user)
    response.set_cookie(
        cookie_name(request),
        token,
        max_age=int(sessions.lifetime.total_seconds()),
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )
    return token


@dataclass(frozen=True)
class Needs:
    """Admits a signed-in user with the role, or with any role. `at_once` spares the database."""

    role: Role | None = None
    at_once: bool = False

    async def __call__(self, request: Request, token: Token) -> User:
        sessions = site_of(request).sessions
        user = sessions.remembered(token) if self.at_once else None
        if not (user := user or (await sessions.holder(token) if token else None)):
            raise NotSignedInError(say("not_signed_in", "Sign in first."))
        if self.role and not user.may(self.role):
            raise DeniedError(
                say("wrong_role", "This needs the role {role}.", role=ROLES[self.role])
            )
        return user


Anyone = Annotated[User, Depends(Needs())]
AnyoneAtOnce = Annotated[User, Depends(Needs(at_once=True))]
Operator = Annotated[User, Depends(Needs(Role.OPERATOR))]
Inspector = Annotated[User, Depends(Needs(Role.QA))]
Administrator = Annotated[User, Depends(Needs(Role.ADMIN))]
