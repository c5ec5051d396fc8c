"""Tokens for other systems."""

from fastapi import APIRouter
from pydantic import BaseModel

from station.model import Name, TokenScope
from station.store import IssuedToken
from station.web._access._roles import Administrator
from station.web._api._body import Body
from station.web._site import TheSite

router = APIRouter(tags=["accounts"])


class TokenName(Body):
    name: Name


class TokenRequest(TokenName):
    scope: TokenScope = "read"


class NewToken(BaseModel):
    name: str
    token: str


@router.get("/tokens")
def tokens(_: Administrator, site: TheSite) -> list[IssuedToken]:
    return site.store.accounts.tokens.all()


@router.post("/tokens", status_code=201)
def add_token(admin: Administrator, given: TokenRequest, site: TheSite) -> NewToken:
    """It can read records, exports, lots and metrics; or post orders. It is shown only once."""
    token = site.store.accounts.tokens.add(given.name, admin.name, given.scope)
    return NewToken(name=given.name, token=token)


@router.post("/tokens/revoke", status_code=204)
def revoke_token(admin: Administrator, given: TokenName, site: TheSite) -> None:
    site.store.accounts.tokens.revoke(given.name, admin.name)
