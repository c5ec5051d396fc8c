"""Recipes and tooling: versions, and a tool that is found out of calibration."""

from typing import Any, Literal, Self

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from station.methods import serving
from station.model import Day, Document, DocumentKind, Line, Name, Number, Retired
from station.quality import current_setup, plan_recall, recall_tool, sign_standard
from station.reports import Report, toolmakers_sheet
from station.web._access._roles import Inspector
from station.web._api._body import Body, DocumentId, Password
from station.web._api._setup._sent import parse_sent
from station.web._api._signature import signature_of
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, TheSite

router = APIRouter(prefix="/setup", tags=["set-up"])

KindInAddress = Literal["recipes", "tooling"]
DOCUMENT_KINDS = {"recipes": DocumentKind.RECIPE, "tooling": DocumentKind.TOOLING}


class EditedDocument(Body):
    content: dict[str, Any] = Field(description="The keys of the TOML file.")
    based_on: int = Field(default=0, ge=0, description="The version that was edited; 0 if new.")
    draft: bool = Field(default=False, description="Keep a recipe back until it is approved.")
    replaces: int | None = Field(default=None, description="The number of a colleague's draft.")


class Saved(BaseModel):
    kind: DocumentKind
    id: str
    version: int
    changed: bool

    @classmethod
    def of(cls, document: Document, changed: bool) -> Self:
        return cls(kind=document.kind, id=document.id, version=document.version, changed=changed)


class Recall(Body):
    tooling: Name
    since: Day = Field(description="The day of its last good calibration.")
    reason: Line
    stop: bool | None = Field(
        default=None,
        description="Whether its newest calibration is meant too. Else it is inferred.",
    )


class StandardSignature(Body):
    id: Name
    password: Password
    reference_mm: Number | None = Field(default=None, description="Its value by other means.")


class Retirement(Body):
    id: Name
    reason: Line
    back: bool = Field(default=False, description="Take it into use again.")


class Recalled(BaseModel):
    records: int
    spared: bool = Field(default=False, description="Given if the tool is not stopped.")


@router.post("/tooling/recall", response_model_exclude_defaults=True)
def recall(user: Inspector, given: Recall, site: TheSite) -> Recalled:
    """Flags what the tool has judged, and stops it unless it has just been calibrated anew."""
    planned = plan_recall(site.store, given.tooling, given.since, given.stop)
    count = recall_tool(site.store, planned, given.reason, user.name)
    return Recalled(records=count, spared=not planned.stops)


@router.post("/tooling/sign", status_code=204)
def sign(user: Inspector, given: StandardSignature, site: TheSite, request: Request) -> None:
    """Vouches for the value that the bench has established for a check standard."""
    signature = signature_of(site, request, user, given.password)
    sign_standard(site.store, given.id, user, signature, given.reference_mm)
    site.bench.refresh()


@router.get("/{shelf}")
def newest_versions(_: Inspector, shelf: KindInAddress, site: TheSite) -> list[Document]:
    return site.store.documents.current(DOCUMENT_KINDS[shelf])


@router.get("/{shelf}/versions")
def versions(_: Inspector, shelf: KindInAddress, name: DocumentId, site: TheSite) -> list[Document]:
    return site.store.documents.history(DOCUMENT_KINDS[shelf], name)


@router.get("/recipes/sheet", response_class=Response, responses=PDF)
async def sheet(_: Inspector, name: DocumentId, site: TheSite, language: Reader) -> Response:
    """The toolmaker's sheet for a new block and mandrel, with what in stock could serve."""

    def report() -> Report:
        setup = current_setup(site.store, name, site.store.station)
        return toolmakers_sheet(setup, serving(setup.recipe, site.catalogue.stock()), language)

    return await pdf_response(f"tooling_{name}", await run_in_threadpool(report))


@router.post("/{shelf}/retire", status_code=204)
def retire(user: Inspector, shelf: KindInAddress, given: Retirement, site: TheSite) -> None:
    """No new job may use it. Its records, and an active job that uses it, stay as they are."""
    site.store.documents.retire(Retired(document=DOCUMENT_KINDS[shelf], **dict(given)), user.name)


@router.post("/{shelf}")
def save(user: Inspector, shelf: KindInAddress, draft: EditedDocument, site: TheSite) -> Saved:
    document = parse_sent(DOCUMENT_KINDS[shelf], draft.content)
    if draft.draft:
        return Saved.of(
            *site.store.drafts.save([document], user.name, draft.based_on, draft.replaces)[0]
        )
    return Saved.of(*site.store.documents.revise(document, draft.based_on, user.name))
