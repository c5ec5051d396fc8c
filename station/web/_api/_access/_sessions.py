"""Health, signing in and signing out."""

import unicodedata
from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Depends, Request, Response
from pydantic import BaseModel, Field

from station import __version__
from station.model import DeniedError, Message, Role, User, printable, say
from station.web._access._roles import (
    NOT_AT_THE_BENCH,
    Anyone,
    NotSignedInError,
    Token,
    cookie_name,
    is_at_the_bench,
    sign_in,
)
from station.web._api._body import Body, Password
from station.web._site import TheSite, site_of

router = APIRouter(tags=["sessions"])
# Wrong badges are all counted under this name, which no account can have.
_ANY_BADGE = " badge"


class Health(BaseModel):
    status: str = "ok"
    version: str = __version__


class Credentials(Body):
    name: str = Field(max_length=256)
    password: Password


class Pin(Body):
    name: str = Field(max_length=256)
    pin: str = Field(max_length=64, repr=False)


class Badge(Body):
    badge: str = Field(max_length=256, repr=False)


class Session(BaseModel):
    token: str
    name: str
    role: Role


async def _at_the_bench(request: Request) -> None:
    if not is_at_the_bench(request):
        raise DeniedError(NOT_AT_THE_BENCH)


@router.get("/health")
async def health() -> Health:
    return Health()


@router.post("/sessions")
async def open_session(
    given: Credentials, site: TheSite, request: Request, response: Response
) -> Session:
    """Repeated failures get 429, with the seconds to wait in `Retry-After`."""
    name = _tidied(given.name)
    wrong = say("wrong_password", "The name or the password is wrong.")
    find = partial(site.store.accounts.verify, name, given.password)
    return await _enter(request, response, name, find, wrong)


@router.post("/sessions/pin", dependencies=[Depends(_at_the_bench)])
async def open_by_pin(given: Pin, site: TheSite, request: Request, response: Response) -> Session:
    """For an operator, on the bench's own PC. Wrong ones are slowed as passwords are."""
    name = _tidied(given.name)
    wrong = say("wrong_password", "The PIN is wrong.")
    find = partial(site.store.accounts.verify_pin, name, given.pin)
    return await _enter(request, response, name, find, wrong)


@router.post("/sessions/badge", dependencies=[Depends(_at_the_bench)])
async def open_by_badge(
    given: Badge, site: TheSite, request: Request, response: Response
) -> Session:
    """As by a PIN. All badges share one count of wrong ones."""
    wrong = say("wrong_password", "This badge is unknown here. Ask the administrator.")
    find = partial(site.store.accounts.by_badge, given.badge)
    return await _enter(request, response, _ANY_BADGE, find, wrong)


def _tidied(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip())


async def _enter(
    request: Request, response: Response, name: str, find: Callable[[], User | None], wrong: Message
) -> Session:
    """Opens a session for the user that `find` gives. It waits in the queue of attempts."""

    def enter() -> Session:
        user = find()
        if not user:
            raise NotSignedInError(wrong)
        return Session(token=sign_in(user, request, response), name=user.name, role=user.role)

    return await site_of(request).passwords.attempt(request, printable(name), enter)


@router.delete("/sessions/current", status_code=204)
def close_session(
    user: Anyone, token: Token, site: TheSite, request: Request, response: Response
) -> None:
    site.sessions.close(token)
    site.bench.leave(user.name)
    response.delete_cookie(cookie_name(request))
