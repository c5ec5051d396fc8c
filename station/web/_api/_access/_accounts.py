"""Accounts. Every change but of the signature ends the account's sessions."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field

from station.model import DeniedError, InputError, Name, Role, User, say
from station.web._access._roles import Administrator, Anyone, sign_in
from station.web._api._access._sessions import Session
from station.web._api._body import Body, OptionalName, Password
from station.web._site import TheSite, site_of

router = APIRouter(tags=["accounts"])

_Key = Annotated[str | None, Field(max_length=256, repr=False)]


class Account(Body):
    name: Name


class NewRole(Account):
    role: Role


class NewPassword(Account):
    password: Password


class Signature(Account):
    full_name: OptionalName = None
    title: OptionalName = None


class NewAccount(NewRole, Signature):
    password: Password


class NewPin(Account):
    pin: _Key = Field(default=None, description="None takes it away.")


class NewBadge(Account):
    badge: _Key = Field(default=None, description="None takes it away.")


class OwnPin(Body):
    password: Password
    pin: _Key = None


class OwnPassword(Body):
    old: Password
    new: Password
    again: str | None = Field(default=None, max_length=1024, repr=False)


@router.get("/accounts")
def accounts(_: Administrator, site: TheSite) -> list[User]:
    return site.store.accounts.all()


@router.post("/accounts", status_code=201)
def add_account(admin: Administrator, given: NewAccount, site: TheSite) -> User:
    user = User(**given.model_dump(exclude={"password"}))
    site.store.accounts.add(user, given.password, admin.name)
    return user


@router.post("/accounts/role", status_code=204)
def set_role(admin: Administrator, given: NewRole, site: TheSite) -> None:
    site.store.accounts.set_role(given.name, given.role, admin.name)
    site.sign_out(given.name)


@router.post("/accounts/password", status_code=204)
def set_password(admin: Administrator, given: NewPassword, site: TheSite) -> None:
    site.store.accounts.set_password(given.name, given.password, admin.name)
    site.sign_out(given.name)


@router.post("/accounts/pin", status_code=204)
def set_pin(admin: Administrator, given: NewPin, site: TheSite) -> None:
    site.store.accounts.set_pin(given.name, given.pin, admin.name)
    site.sign_out(given.name)


@router.post("/accounts/badge", status_code=204)
def set_badge(admin: Administrator, given: NewBadge, site: TheSite) -> None:
    site.store.accounts.set_badge(given.name, given.badge, admin.name)
    site.sign_out(given.name)


@router.post("/accounts/signature", status_code=204)
def set_signature(admin: Administrator, given: Signature, site: TheSite) -> None:
    """The name and title that certificates give for this account."""
    site.store.accounts.set_signature(given.name, given.full_name, given.title, admin.name)


@router.post("/accounts/deactivate", status_code=204)
def deactivate(admin: Administrator, given: Account, site: TheSite) -> None:
    site.store.accounts.set_active(given.name, False, admin.name)
    site.sign_out(given.name)


@router.post("/accounts/reactivate", status_code=204)
def reactivate(admin: Administrator, given: Account, site: TheSite) -> None:
    site.store.accounts.set_active(given.name, True, admin.name)


@router.post("/accounts/end-sessions", status_code=204)
def end_sessions(admin: Administrator, given: Account, site: TheSite) -> None:
    site.store.accounts.end_sessions(given.name, admin.name)
    site.sign_out(given.name)


@router.post("/account/password")
async def change_own_password(
    user: Anyone, given: OwnPassword, site: TheSite, request: Request, response: Response
) -> Session:
    """The caller goes on in a new session."""
    if given.again not in (None, given.new):
        raise InputError(say("passwords_differ", "The two new passwords differ. Type them again."))

    change = partial(site.store.accounts.set_password, user.name, given.new, user.name)
    return await _change_own(user, given.old, change, request, response)


@router.post("/account/pin")
async def change_own_pin(
    user: Anyone, given: OwnPin, site: TheSite, request: Request, response: Response
) -> Session:
    """The caller goes on in a new session."""
    change = partial(site.store.accounts.set_pin, user.name, given.pin, user.name)
    return await _change_own(user, given.password, change, request, response)


async def _change_own(
    user: User, password: str, change: Callable[[], None], request: Request, response: Response
) -> Session:
    site = site_of(request)

    def attempt() -> Session:
        if not site.store.accounts.verify(user.name, password):
            raise DeniedError(say("wrong_password", "The present password is wrong."))
        change()
        site.sign_out(user.name)
        return Session(token=sign_in(user, request, response), name=user.name, role=user.role)

    return await site.passwords.attempt(request, user.name, attempt)
