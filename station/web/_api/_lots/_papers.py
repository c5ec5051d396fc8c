"""A lot's documents, and its deliveries."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from station.exchange import FORMATS
from station.language import LANGUAGES, Language
from station.model import Delivery, LanguageCode, Line, Name, Quantity
from station.quality import certificates_of, deliver, take_back
from station.reports import PaperKind, dimensional_file, issued_paper, unissued_paper
from station.runtime.workers import run_in_worker
from station.store import Lot
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import OptionalName, Password
from station.web._api._lots._routes import OfALot, print_in_worker
from station.web._api._lots._view import CertificateView
from station.web._api._signature import signature_of
from station.web._presentation._pdf import PDF, as_file, as_pdf
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["quality"])

_Number = Annotated[str | None, Query(max_length=100, description="Of one that was issued.")]


class DeliveryRequest(OfALot):
    customer: Name
    order: OptionalName = None
    quantity: Quantity
    customer_part_number: OptionalName = None
    supersedes: str | None = Field(
        default=None, max_length=100, description="The certificate of a delivery that it replaces."
    )
    password: Password = ""


class TakingBack(OfALot):
    number: str = Field(max_length=100)
    reason: Line
    password: Password = ""


def _lot(_: Anyone, name: Name, site: TheSite, station: OptionalName = None) -> Lot:
    return site.store.lots.get(name, station)


def _language(reader: Reader, language: LanguageCode | None = None) -> Language:
    return LANGUAGES[language or reader.code]


_TheLot = Annotated[Lot, Depends(_lot)]
DocumentLanguage = Annotated[Language, Depends(_language)]


@router.get("/lot/certificate", response_class=Response, responses=PDF)
async def lot_certificate(
    lot: _TheLot, site: TheSite, language: DocumentLanguage, number: _Number = None
) -> Response:
    """The customer's document: as issued, while it is valid; otherwise a draft that says why not.

    With `number`, that one as issued, and `Certificate-Status` says what has become of it.
    """
    return await _paper(site, lot, language, number, PaperKind.CERTIFICATE)


@router.get("/lot/report", response_class=Response, responses=PDF)
async def lot_report(
    lot: _TheLot, site: TheSite, language: DocumentLanguage, number: _Number = None
) -> Response:
    """The maker's own account of every part. It is stored with each release's certificate."""
    return await _paper(site, lot, language, number, PaperKind.REPORT)


async def _paper(
    site: Site, lot: Lot, language: Language, number: str | None, kind: PaperKind
) -> Response:
    store = site.store
    paper = await run_in_threadpool(issued_paper, store, lot, language, number, kind)
    paper = paper or await run_in_worker(unissued_paper, store, lot, language, site.quality, kind)
    status = paper.validity or "draft"
    is_numbered = paper.number and kind is PaperKind.CERTIFICATE
    names = (None if is_numbered else kind, paper.number, lot.name, language.code, status)
    response = as_pdf(paper.pdf, "_".join(each for each in names if each and each != "valid"))
    response.headers["Certificate-Status"] = status
    return response


@router.get("/lot/dimensional-report", response_class=Response, responses=PDF)
async def dimensional_report(
    lot: _TheLot,
    site: TheSite,
    language: DocumentLanguage,
    form: Annotated[Literal["pdf", "xlsx"], Query(alias="format")] = "pdf",
) -> Response:
    """For a part approval or a first article."""
    data = await run_in_worker(dimensional_file, site.store, lot, site.quality, language, form)
    name = f"dimensional_{lot.name}_{language.code}"
    if form == "pdf":
        return as_pdf(data, name)
    return as_file(data, f"{name}.xlsx", FORMATS["xlsx"].media_type)


@router.post("/lot/delivery", status_code=201)
def delivery(
    user: Inspector, given: DeliveryRequest, site: TheSite, request: Request
) -> CertificateView:
    """Issues a certificate for so many of a released lot."""
    store = site.store
    lot = store.lots.get(given.name, given.station)
    number = deliver(
        store,
        site.quality,
        lot,
        Delivery(**given.model_dump(include=set(Delivery.model_fields))),
        user,
        print_in_worker,
        signature=signature_of(site, request, user, given.password),
        supersedes=given.supersedes,
    )
    lot = store.evaluations.of(lot).lot
    every = certificates_of(lot, store.lots.audit_events(lot))
    return CertificateView.of(next(each for each in every if each.number == number))


@router.post("/lot/delivery/take-back", status_code=204)
def taken_back(user: Inspector, given: TakingBack, site: TheSite, request: Request) -> None:
    """Its parts never left, or have all come back. They can be delivered again."""
    lot = site.store.lots.get(given.name, given.station)
    signature = signature_of(site, request, user, given.password)
    take_back(site.store, lot, given.number, given.reason, user, signature)
