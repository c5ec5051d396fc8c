"""Presses that run under a control plan: which is due, its first-off, its stops and its count."""

from datetime import datetime
from typing import Self

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from station.bench import purposes_in
from station.language import Language
from station.lots import CheckSummary, PressState
from station.model import LARGEST_LOT, DeniedError, Name, Purpose, User, say
from station.quality import Press, approve_first_off, note_press, presses
from station.store import Store
from station.web._access._roles import Anyone, AtTheBench, Inspector
from station.web._api._body import Body, OptionalName, Password, Seen
from station.web._api._lots._routes import OfALot
from station.web._api._signature import signature_of
from station.web._presentation._presses import reaction_to, standing_of
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["quality"])


class PressView(BaseModel):
    lot: str
    station: str
    recipe: str
    tooling: str | None
    trace: dict[str, str]
    quantity: int | None = Field(description="Of its lot.")
    state: PressState
    due_at: datetime | None
    overdue: bool
    standing: str = Field(description="Its state, or when it is due, in words.")
    reaction: str | None = Field(description="What to do, if its last check was bad.")
    last: CheckSummary | None
    unapproved: list[CheckSummary] = Field(description="The first-offs that wait for approval.")
    purposes: list[Purpose] = Field(description="Those that its next job may have.")

    @classmethod
    def of(cls, press: Press, store: Store, language: Language) -> Self:
        run = press.run
        return cls(
            lot=press.lot.name,
            station=press.lot.station,
            recipe=run.recipe,
            tooling=run.tooling,
            trace=dict(run.trace),
            quantity=press.lot.summary.particulars.quantity,
            state=run.state,
            due_at=run.due,
            overdue=press.is_overdue,
            standing=language.say(standing_of(press)),
            reaction=" ".join(map(language.say, reaction_to(run))) or None,
            last=run.last,
            unapproved=list(run.unapproved),
            purposes=purposes_in(run.state, joined=store.joined),
        )


class Approval(OfALot):
    password: Password = ""
    seen: Seen = None


class ApprovalAtTheBench(Body):
    name: Name
    approver: Name
    password: Password = ""


class PressNote(Body):
    name: Name
    stopped: bool | None = Field(default=None, description="No check falls due meanwhile.")
    count: int | None = Field(
        default=None, ge=0, le=LARGEST_LOT, description="The lot's parts by that check."
    )
    check: OptionalName = Field(default=None, description="The lot's last, if left out.")


@router.get("/presses")
def running(
    _: Anyone, site: TheSite, language: Reader, station: OptionalName = None
) -> list[PressView]:
    """The runs in progress, by when their next check is due."""
    return [PressView.of(each, site.store, language) for each in presses(site.store, station)]


@router.post("/lot/first-off", status_code=204)
def approve(user: Inspector, given: Approval, site: TheSite, request: Request) -> None:
    """Approves the set-up. Whoever measured the first-off may not."""
    _approve(site, request, user, given)


@router.post("/bench/first-off", status_code=204)
def approve_at_the_bench(
    _: AtTheBench, given: ApprovalAtTheBench, site: TheSite, request: Request
) -> None:
    """The same, signed by the `approver` while the operator stays signed in."""
    accounts = site.store.accounts.all()
    approver = next((each for each in accounts if each.name == given.approver), None)
    if approver is None:
        raise DeniedError(say("wrong_password", "The name or the password is wrong."))
    approval = Approval(name=given.name, station=site.store.station, password=given.password)
    _approve(site, request, approver, approval)


def _approve(site: Site, request: Request, user: User, given: Approval) -> None:
    lot = site.store.lots.get(given.name, given.station)
    signature = signature_of(site, request, user, given.password)
    approve_first_off(site.store, lot, user, signature, given.seen)
    site.bench.refresh()


@router.post("/lot/press", status_code=204)
def note(user: Anyone, given: PressNote, site: TheSite) -> None:
    """The press has stopped, or runs again; or its count, which bounds a held portion."""
    store = site.store
    lot = store.lots.own(given.name) or store.lots.get(given.name)
    note_press(store, lot, user.name, stopped=given.stopped, count=given.count, check=given.check)
    site.bench.refresh()
