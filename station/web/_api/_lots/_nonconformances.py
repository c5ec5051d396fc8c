"""Nonconformance reports."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from station.model import (
    LARGEST_LOT,
    Attached,
    ConflictError,
    Line,
    Name,
    Nonconformance,
    Occasion,
)
from station.quality import attach_to, lots_of_report, open_complaint, write_up
from station.reports import nonconformance_report
from station.store import REPORT_CHANGED, Store
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import FILE_BODY, Body, OptionalLine, OptionalName, PageSize, Password
from station.web._api._lots._papers import DocumentLanguage
from station.web._api._signature import signature_of
from station.web._presentation._pdf import PDF, as_file, pdf_response
from station.web._site import TheSite

router = APIRouter(tags=["quality"])

ReportNumber = Annotated[str, Field(max_length=100)]
_Count = Annotated[int, Field(ge=0, le=LARGEST_LOT)]
_State = Literal["open", "closed"]
_MOST_LOTS = 500
_MAY_BE_CLEARED = ("customer", "reference", "cause", "action")


class Complaint(Body):
    lots: list[Name] = Field(default=[], max_length=_MOST_LOTS)
    station: OptionalName = None
    description: Line
    customer: OptionalName = None
    reference: OptionalName = Field(default=None, description="The customer's own.")


class WriteUp(Body):
    """What is left out stays as it is."""

    number: ReportNumber
    description: Line | None = None
    customer: OptionalName = None
    reference: OptionalName = None
    code: OptionalName = Field(default=None, description="One of `defect_codes` under [quality].")
    sorted: _Count | None = None
    reworked: _Count | None = None
    scrapped: _Count | None = None
    conceded: _Count | None = None
    cause: OptionalLine = None
    action: OptionalLine = None
    state: _State = Field(default="open", description="A close is for good.")
    password: Password = Field(default="", description="To close it.")
    seen: str | None = Field(default=None, max_length=16, description="Refuse if it has changed.")


class ReportView(BaseModel):
    number: str
    state: _State
    occasion: Occasion
    lots: list[str]
    opened_at: datetime
    opened_by: str
    description: str
    customer: str | None
    reference: str | None
    code: str | None
    defect: str | None
    sorted: int
    reworked: int
    scrapped: int
    conceded: int
    cause: str | None
    action: str | None
    attachments: list[Attached]
    closed_at: datetime | None
    closed_by: str | None
    seen: str

    @classmethod
    def of(cls, store: Store, report: Nonconformance) -> Self:
        worked_out: dict[str, Any] = {
            "state": report.state,
            "lots": [lot.name for lot in lots_of_report(store, report)],
            "closed_by": report.closed_by.name if report.closed_by else None,
            "seen": report.version,
        }
        return cls(**(dict(report) | worked_out))


class Reports(BaseModel):
    items: list[ReportView]
    next: str | None


@router.get("/nonconformances")
def reports(
    _: Anyone,
    site: TheSite,
    state: _State | None = None,
    limit: PageSize = 100,
    cursor: ReportNumber | None = None,
) -> Reports:
    """Newest first."""
    store = site.store
    every = store.nonconformances.all()
    if cursor:
        numbers = [each.number for each in every]
        every = every[numbers.index(store.nonconformances.get(cursor).number) + 1 :]
    found = [each for each in every if state in (None, each.state)]
    items = [ReportView.of(store, each) for each in found[:limit]]
    return Reports(items=items, next=items[-1].number if found[limit:] else None)


@router.post("/nonconformances", status_code=201)
def complain(user: Inspector, given: Complaint, site: TheSite) -> ReportView:
    """Opens one for a complaint. It holds no lot."""
    store = site.store
    lots = [store.lots.get(name, given.station) for name in given.lots]
    facts = given.model_dump(exclude={"lots", "station"})
    return ReportView.of(store, open_complaint(store, lots, user.name, **facts))


@router.post("/nonconformance")
def write(user: Inspector, given: WriteUp, site: TheSite, request: Request) -> ReportView:
    store = site.store
    report = store.nonconformances.get(given.number)
    if given.seen not in (None, report.version):
        raise ConflictError(REPORT_CHANGED)
    sent = given.model_dump(exclude={"number", "state", "password", "seen"}, exclude_unset=True)
    changes = {key: its for key, its in sent.items() if its is not None or key in _MAY_BE_CLEARED}
    signature = signature_of(site, request, user, given.password)
    closing = signature if given.state == "closed" else None
    return ReportView.of(store, write_up(store, site.quality, report, changes, user, closing))


@router.post("/nonconformance/file", status_code=204, openapi_extra=FILE_BODY)
async def attach(
    user: Inspector,
    number: ReportNumber,
    name: Line,
    site: TheSite,
    request: Request,
) -> None:
    await run_in_threadpool(attach_to, site.store, number, name, await request.body(), user.name)


@router.get("/nonconformance/file", response_class=Response)
def attachment(
    _: Anyone,
    number: ReportNumber,
    digest: Annotated[str, Query(max_length=64)],
    site: TheSite,
) -> Response:
    """Always as a download, so that no file runs as a page of the station."""
    file, data = site.store.nonconformances.file(number, digest)
    return as_file(data, file.name, "application/octet-stream")


@router.get("/nonconformance/report", response_class=Response, responses=PDF)
async def as_a_document(
    _: Anyone, number: ReportNumber, site: TheSite, language: DocumentLanguage
) -> Response:
    report = await run_in_threadpool(site.store.nonconformances.get, number)
    lots = await run_in_threadpool(lots_of_report, site.store, report)
    document = await run_in_threadpool(nonconformance_report, report, lots, site.quality, language)
    return await pdf_response(f"{report.number}_{language.code}", document)
