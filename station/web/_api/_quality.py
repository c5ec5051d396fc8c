"""Decisions, lots, baselines and alarms."""

from dataclasses import asdict
from datetime import datetime
from functools import partial
from typing import Annotated, Self

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from station.exchange import MessageView
from station.language import LANGUAGES, Language
from station.model import AlarmAnswered, Day, Decision, LanguageCode, Line, LotState, Name
from station.quality import SIGNED, change_lot, decide, freeze_baseline, release_blockers
from station.reports import certificate_pdf
from station.store import Filter, Lot, Store, Tally
from station.web._access._roles import Anyone, Inspector
from station.web._api._bench_view import AlarmView
from station.web._api._body import Body, OptionalName
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, TheSite

router = APIRouter(tags=["quality"])


class DecisionRequest(Body):
    records: list[Name] = Field(min_length=1, max_length=1000)
    decision: Decision
    reason: Line


class LotRequest(Body):
    name: Name
    station: OptionalName = None
    state: LotState
    reason: Line | None = None
    password: str = Field(default="", max_length=1024, repr=False)


class BaselineRequest(Body):
    recipe: Name
    lot: OptionalName = None
    since: Day | None = None
    until: Day | None = None
    last: int = Field(default=125, ge=1, le=5000)


class AlarmAnswer(Body):
    cause: Line
    action: Line


class LotSummary(BaseModel):
    name: str
    station: str
    state: LotState
    recipe: str
    opened_at: datetime


class LotPage(BaseModel):
    items: list[LotSummary]
    next: str | None


class LotView(LotSummary):
    tally: Tally
    blockers: list[MessageView]

    @classmethod
    def of(cls, store: Store, lot: Lot, language: Language) -> Self:
        tally = store.lots.tally(lot)
        blockers = [MessageView.of(blocker, language) for blocker in release_blockers(tally)]
        return cls(**asdict(lot), tally=tally, blockers=blockers)


@router.post("/decisions", status_code=204)
def decisions(user: Inspector, wanted: DecisionRequest, site: TheSite) -> None:
    decide(site.store, wanted.records, wanted.decision, wanted.reason, user.name)


@router.get("/lots")
def lots(
    _: Anyone,
    site: TheSite,
    state: LotState | None = None,
    station: OptionalName = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
) -> LotPage:
    found = site.store.lots.page(state, station, limit + 1, cursor)
    items = [LotSummary(**asdict(lot)) for lot in found[:limit]]
    return LotPage(items=items, next=str(found[limit - 1].number) if found[limit:] else None)


@router.get("/lot")
def lot(
    _: Anyone, name: Name, site: TheSite, language: Reader, station: OptionalName = None
) -> LotView:
    """`blockers` is what stands in the way of its release."""
    return LotView.of(site.store, site.store.lots.get(name, station), language)


@router.post("/lot/state", status_code=204)
async def change_state(user: Anyone, wanted: LotRequest, site: TheSite, request: Request) -> None:
    """Anyone may close a lot; the rest is QA's. Releasing and holding need the password."""
    found = await run_in_threadpool(site.store.lots.get, wanted.name, wanted.station)
    change = partial(change_lot, site.store, site.quality, found, wanted.state, user)
    change = partial(change, reason=wanted.reason, password=wanted.password)
    if wanted.state in SIGNED:
        await site.passwords.attempt(request, user.name, change)
    else:
        await run_in_threadpool(change)
    await site.bench.refresh()


@router.get("/lot/certificate", response_class=Response, responses=PDF)
async def lot_certificate(
    _: Anyone,
    name: Name,
    site: TheSite,
    reader: Reader,
    station: OptionalName = None,
    language: LanguageCode | None = None,
) -> Response:
    found = await run_in_threadpool(site.store.lots.get, name, station)
    spoken, issuer = LANGUAGES[language or reader.code], site.quality.organisation
    return await pdf_response("certificate", certificate_pdf, site.store, found, spoken, issuer)


@router.post("/baselines", status_code=204)
async def freeze(user: Inspector, wanted: BaselineRequest, site: TheSite) -> None:
    """Freeze a recipe's control limits on the last parts that match."""
    parts = Filter(**wanted.model_dump(exclude={"last"}))
    await run_in_threadpool(freeze_baseline, site.store, parts, wanted.last, user.name)
    await site.bench.refresh()


@router.get("/alarms")
def alarms(_: Anyone, site: TheSite, language: Reader) -> list[AlarmView]:
    """Those that nobody has answered."""
    return [AlarmView.of(alarm.raised, language) for alarm in site.store.control.open_alarms()]


@router.post("/alarms/{alarm_id}/answer", status_code=204)
async def answer_alarm(user: Anyone, alarm_id: str, given: AlarmAnswer, site: TheSite) -> None:
    answer = AlarmAnswered(alarm=alarm_id, cause=given.cause, action=given.action)
    await run_in_threadpool(site.store.control.answer, answer, user.name)
    await site.bench.refresh()
