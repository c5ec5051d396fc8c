"""Containment: the lots that a coil, a tool or a period went into."""

from collections.abc import Sequence
from typing import Annotated, Self

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from station.model import ConflictError, Day, InputError, Line, Name, say
from station.quality import MOST_CONTAINED, Contained, contained, hold_all, open_complaint
from station.store import LOT_CHANGED, Lot, Store, Suspicion
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import Body, OptionalName, Password
from station.web._api._lots._view import CertificateView, LotSummary
from station.web._api._records._filters import Address
from station.web._api._signature import signature_of
from station.web._site import TheSite

router = APIRouter(tags=["quality"])


class SuspicionQuery(Address):
    trace: Name | None = Field(default=None, description="A trace field, or `melt`. Any if null.")
    value: Name | None = None
    tool: Name | None = Field(default=None, description="Tooling, a device or a check standard.")
    recipe: Name | None = None
    station: Name | None = None
    since: Day | None = None
    until: Day | None = None

    def suspicion(self) -> Suspicion:
        return Suspicion(**dict(self))


class ContainedLot(LotSummary):
    number: int = Field(description="What POST /containment knows it by.")
    customers: list[str]
    certificates: list[CertificateView] = Field(description="Those that a customer may have.")
    can_be_held: bool

    @classmethod
    def of(cls, found: Contained) -> Self:
        certificates = list(map(CertificateView.of, found.certificates))
        more = {"customers": found.customers, "can_be_held": found.can_be_held}
        return cls.of_lot(found.lot, certificates=certificates, **more)


class HoldRequest(Body):
    lots: list[Annotated[int, Field(ge=0, lt=2**63)]] = Field(default=[], max_length=MOST_CONTAINED)
    reason: Line
    password: Password = ""
    complaint: bool = Field(default=False, description="Open a nonconformance report on them.")
    customer: OptionalName = None
    reference: OptionalName = Field(default=None, description="The customer's, for the complaint.")


class Held(BaseModel):
    held: list[str] = Field(description="The lots that were not stopped already.")
    report: str | None


@router.get("/containment")
def lots_under(
    _: Anyone, query: Annotated[SuspicionQuery, Query()], site: TheSite
) -> list[ContainedLot]:
    """The lots that have a job of which all that is given holds."""
    return list(map(ContainedLot.of, contained(site.store, query.suspicion())))


@router.post("/containment")
def hold(user: Inspector, given: HoldRequest, site: TheSite, request: Request) -> Held:
    """Holds the lots with one signature, which withdraws their certificates."""
    store, report = site.store, None
    lots = _numbered(store, given.lots)
    signature = signature_of(site, request, user, given.password)
    held = hold_all(store, lots, user, given.reason, signature)
    site.bench.refresh()
    if given.complaint:
        facts = given.model_dump(include={"customer", "reference"})
        report = open_complaint(store, lots, user.name, description=given.reason, **facts).number
    return Held(held=[lot.name for lot in held], report=report)


def _numbered(store: Store, numbers: Sequence[int]) -> list[Lot]:
    if not numbers:
        raise InputError(say("no_lots", "Tick at least one lot."))
    lots = store.lots.numbered(numbers)
    if len(lots) < len(set(numbers)):
        raise ConflictError(LOT_CHANGED)
    return list(map(store.evaluations.fresh, lots))
