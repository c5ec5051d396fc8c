"""Lots: their evaluation, their findings and their state."""

from functools import partial

from anyio import from_thread
from fastapi import APIRouter, Request
from pydantic import Field

from station.model import (
    LARGEST_LOT,
    Answer,
    Line,
    LotDetails,
    LotState,
    Name,
    Quantity,
    TraceCorrection,
)
from station.quality import (
    answer_finding,
    change_lot,
    correct_lot,
    have_all_measured_again,
    release_lot,
)
from station.reports import print_certificate
from station.runtime.workers import run_in_worker
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import Body, Cursor, OptionalName, PageSize, Password, RecipeNames, Seen
from station.web._api._lots._view import LotPage, LotSummary, LotView
from station.web._api._signature import signature_of
from station.web._site import Reader, TheSite

router = APIRouter(tags=["quality"])
# Makes a certificate's PDFs in a worker, while a route's thread waits.
print_in_worker = partial(from_thread.run, run_in_worker, print_certificate)


class OfALot(Body):
    name: Name
    station: OptionalName = None


class LotRequest(OfALot):
    state: LotState
    reason: Line | None = None
    password: Password = ""
    seen: Seen = None


class AllAgain(OfALot):
    reason: Line | None = None
    password: Password = Field(default="", description="Not needed.")
    seen: Seen = None


class FindingAnswer(OfALot):
    finding: str = Field(max_length=300)
    answer: Answer
    reason: Line
    password: Password = Field(default="", description="To accept, or to answer on a portion.")
    scrapped: int | None = Field(default=None, ge=0, le=LARGEST_LOT, description="Of a portion.")
    excepted: list[Name] = Field(default=[], max_length=1000, description="Records left open.")
    seen: Seen = None


class TraceValue(Body):
    name: Name
    old: OptionalName = Field(default=None, description="Needed if the field has several values.")
    new: Name


class Correction(OfALot):
    new_name: OptionalName = None
    quantity: Quantity | None = None
    customer: OptionalName = None
    order: OptionalName = None
    requires: RecipeNames | None = Field(default=None, description="All the recipes that it needs.")
    trace: list[TraceValue] = Field(default=[], max_length=100)
    reason: Line
    seen: Seen = None


@router.get("/lots")
def lots(
    _: Anyone,
    site: TheSite,
    state: LotState | None = None,
    station: OptionalName = None,
    q: OptionalName = None,
    limit: PageSize = 50,
    cursor: Cursor = None,
) -> LotPage:
    """`q` is part of a name, a customer or an order, in any letter case."""
    store = site.store
    if q:
        store.evaluations.catch_up(wholly=False)
    found = store.lots.page(limit + 1, cursor, state=state, station=station, words=q)
    items = [LotSummary.of_lot(store.evaluations.fresh(lot)) for lot in found[:limit]]
    return LotPage(items=items, next=str(found[limit - 1].number) if len(found) > limit else None)


@router.get("/lot")
def lot(
    _: Anyone, name: Name, site: TheSite, language: Reader, station: OptionalName = None
) -> LotView:
    """`blockers` is what stands in the way of its release."""
    store = site.store
    return LotView.of(store, store.evaluations.of(store.lots.get(name, station)), language)


@router.post("/lot/state", status_code=204)
def change_state(user: Anyone, wanted: LotRequest, site: TheSite, request: Request) -> None:
    """Anyone may close a lot; the rest is QA's. All but opening it again needs the password."""
    store = site.store
    signature = signature_of(site, request, user, wanted.password)
    found = store.lots.get(wanted.name, wanted.station)
    if wanted.state is LotState.RELEASED:
        change = partial(release_lot, store, site.quality, found, user, print_in_worker)
    else:
        change = partial(change_lot, store, found, wanted.state, user)
    change(reason=wanted.reason, signature=signature, seen=wanted.seen)
    site.bench.refresh()


@router.post("/lot/remeasure", status_code=204)
def remeasure(user: Inspector, given: AllAgain, site: TheSite) -> None:
    """Opens a closed or held lot again, and sends back every part that is not rejected."""
    found = site.store.lots.get(given.name, given.station)
    have_all_measured_again(site.store, found, given.reason or "", user, given.seen)
    site.bench.refresh()


@router.post("/lot/answer", status_code=204)
def answer(user: Inspector, given: FindingAnswer, site: TheSite, request: Request) -> None:
    """Answers one finding for all of its parts. `remeasure` and `sort` open a closed lot again."""
    found = site.store.lots.get(given.name, given.station)
    answer_finding(
        site.store,
        found,
        given.finding,
        given.answer,
        given.reason,
        user,
        signature=signature_of(site, request, user, given.password),
        excepted=given.excepted,
        scrapped=given.scrapped,
        seen=given.seen,
    )
    site.bench.refresh()


@router.post("/lot/correction")
def correct(user: Inspector, given: Correction, site: TheSite) -> LotSummary:
    """Given the name of another unfinished lot of its bench, it becomes part of that one."""
    store = site.store
    name = given.new_name or given.name
    found = store.lots.get(given.name, given.station)
    details = LotDetails(quantity=given.quantity, customer=given.customer, order=given.order)
    write = partial(
        correct_lot,
        lot=found,
        name=name,
        particulars=details,
        reason=given.reason,
        actor=user.name,
        seen=given.seen,
        requires=given.requires,
        trace=[TraceCorrection(**dict(each)) for each in given.trace],
    )
    if name != found.name and found.station == store.station:
        site.bench.rename_lot(found.name, name, write)
    else:
        write(store)
    corrected = store.evaluations.fresh(store.lots.get(name, found.station))
    site.bench.refresh()
    return LotSummary.of_lot(corrected)
