"""Health, signing in and signing out."""

import unicodedata

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from station import __version__
from station.model import Role, printable, say
from station.web._access._roles import Anyone, NotSignedInError, Token, cookie_name, sign_in
from station.web._api._body import Body
from station.web._site import TheSite

router = APIRouter(tags=["sessions"])


class Health(BaseModel):
    status: str = "ok"
    version: str = __version__


class Credentials(Body):
    name: str = Field(max_length=256)
    password: str = Field(max_length=1024, repr=False)


class Session(BaseModel):
    token: str
    name: str
    role: Role


@router.get("/health")
async def health() -> Health:
    return Health()


@router.post("/sessions")
async def open_session(
    given: Credentials, site: TheSite, request: Request, response: Response
) -> Session:
    """Repeated failures get 429, with the seconds to wait in `Retry-After`."""
    name = unicodedata.normalize("NFC", given.name.strip())

    def enter() -> Session:
        if not (user := site.store.accounts.verify(name, given.password)):
            raise NotSignedInError(say("wrong_password", "The name or the password is wrong."))
        return Session(token=sign_in(user, request, response), name=user.name, role=user.role)

    return await site.passwords.attempt(request, printable(name), enter)


@router.delete("/sessions/current", status_code=204)
def close_session(
    user: Anyone, token: Token, site: TheSite, request: Request, response: Response
) -> None:
    site.sessions.close(token)
    site.bench.pedal.leave(user.name)
    response.delete_cookie(cookie_name(request))
