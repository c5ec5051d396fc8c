"""Files of recipes and tooling: what they would change, and taking them in."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from station.exchange import (
    FORMATS,
    ListPointing,
    Pointing,
    Sheet,
    Source,
    folded,
    limits_text,
    meaning_of,
    text_of,
    write_workbook,
)
from station.language import Language
from station.methods import set_up
from station.model import Document, DocumentKind, Line, Recipe, Tooling, term
from station.quality import lots_corrected_by, odd_dates
from station.runtime.workers import run_in_worker
from station.store import Store
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import FILE_BODY, DocumentId
from station.web._api._setup._routes import DOCUMENT_KINDS, KindInAddress, Saved
from station.web._api._setup._sent import documents_in
from station.web._presentation._changes import changes_by
from station.web._presentation._columns import columns_of, keys_by_heading
from station.web._presentation._pdf import as_file
from station.web._site import Reader, TheSite

router = APIRouter(tags=["set-up"])

_ROWS_SHOWN, _COLUMNS_SHOWN, _CELL_SHOWN = 200, 60, 80
_EXAMPLES: dict[DocumentKind, dict[str, Any]] = {
    DocumentKind.RECIPE: {
        "id": "30x34x20",
        "method": "iso3547-a",
        "name": None,
        "drawing_number": None,
        "revision": None,
        "customer_part_number": None,
        "size": "34 +0.085/+0.045",
        "bore_mm": 30,
        "width_mm": 20,
        "material": "steel-copper",
        "lining_mm": 0.45,
    },
    DocumentKind.TOOLING: {
        "id": "block-34",
        "kind": "block-and-mandrel",
        "marked_diameter_mm": 34.072,
        "block_diameter_mm": 34.074,
        "mandrel_diameter_mm": 34.071,
        "block_width_mm": 50,
        "calibrated_on": "2030-06-30",
        "interval_months": 12,
        "certificate": None,
        "place": None,
    },
}


class Upload(ListPointing):
    name: Line = Field(description="The file's name; only its ending is used.")
    draft: bool = False
    preview: bool = Field(default=False, description="Store nothing, and say what would change.")


class Foreseen(Saved):
    """`version` is 1 for a new one."""

    limits: str = ""
    changes: list[str] = []
    lots: list[str] = Field(default=[], description="Those that other limits would put before QA.")


class SheetView(BaseModel):
    sheets: list[str]
    sheet: str
    rows: list[list[str]] = Field(description="The first 200.")
    more: int
    header: int = Field(description="The row that seems to have the headings, or 0.")
    keys: dict[str, str] = Field(
        description="What those of its texts mean that are known headings."
    )


@router.post("/setup/upload", openapi_extra=FILE_BODY, response_model=None)
async def upload(
    user: Inspector,
    told: Annotated[Upload, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> Sequence[Saved]:
    """A recipe or a tool as TOML, a list of either, or a Q-DAS file. Stores all of it, or none."""
    store = site.store
    documents = await run_in_worker(documents_in, store, told.name, await request.body(), told)
    if told.preview:
        return await run_in_threadpool(_foreseen, store, documents, language)
    keep = store.drafts.save if told.draft else store.documents.add
    return [Saved.of(*each) for each in await run_in_threadpool(keep, documents, user.name)]


def _foreseen(
    store: Store, documents: Sequence[Recipe | Tooling], language: Language
) -> list[Foreseen]:
    pairs = zip(documents, store.documents.foresee(documents), strict=True)
    return [_one(store, new, last, changed, language) for new, (last, changed) in pairs]


def _one(
    store: Store, new: Recipe | Tooling, last: Document | None, changed: bool, language: Language
) -> Foreseen:
    kind = DocumentKind.RECIPE if isinstance(new, Recipe) else DocumentKind.TOOLING
    version = (last.version if last else 0) + changed
    found = Foreseen(kind=kind, id=new.id, version=version, changed=changed)
    if last and changed:
        found.changes = [f"{x.label}: {x.old} → {x.new}" for x in changes_by(last, new, language)]
    if changed and isinstance(new, Tooling):
        found.limits = (
            f"{language.text(term('Calibration due'))}: {language.day(new.calibration_due)}"
        )
        found.changes = [*found.changes, *map(language.say, (*new.faults(), *odd_dates(new)))]
    if changed and isinstance(new, Recipe):
        setup = set_up(new)
        limit = (setup.plan.size.limit if setup.plan.size else setup.plan.limits[0]).as_drawn
        found.limits = f"{language.text(limit.label)}: {limits_text(limit, language)}"
        found.lots = [lot.name for lot in lots_corrected_by(store, setup)] if last else []
    return found


@router.get("/setup/{shelf}/template", response_class=Response)
def template(_: Inspector, shelf: KindInAddress, language: Reader) -> Response:
    """A workbook to fill in, with one example. Its second sheet has every heading."""
    kind = DOCUMENT_KINDS[shelf]
    labels, example, text = columns_of(kind, language), _EXAMPLES[kind], language.text
    cells = [Decimal(str(x)) if isinstance(x, float) else x for x in example.values()]
    sheets = [
        Sheet(text(term("List")), [labels[key] for key in example], [cells]),
        Sheet(text(term("Headings")), (), [[f"{label} ({key})"] for key, label in labels.items()]),
    ]
    return as_file(write_workbook(sheets), f"{shelf}.xlsx", FORMATS["xlsx"].media_type)


@router.post("/sheet", openapi_extra=FILE_BODY)
async def sheet(_: Anyone, told: Annotated[Pointing, Query()], request: Request) -> SheetView:
    """The top of a table, for a user to point at."""
    return await run_in_worker(_sheet_of, await request.body(), told)


def _sheet_of(data: bytes, told: Pointing) -> SheetView:
    source = Source(data, told)
    name, rows, _separator = source.shown()
    shown = [[text_of(x)[:_CELL_SHOWN] for x in row[:_COLUMNS_SHOWN]] for row in rows[:_ROWS_SHOWN]]
    known = keys_by_heading(DocumentKind.TOOLING) | keys_by_heading(DocumentKind.RECIPE)
    texts = {cell for row in shown for cell in row}
    keys = {cell: known.get(folded(cell)) or meaning_of(cell) for cell in texts}
    return SheetView(
        sheets=source.sheet_names,
        sheet=name,
        rows=shown,
        more=len(rows) - len(shown),
        header=source.likely().top,
        keys={cell: key for cell, key in keys.items() if key},
    )


@router.post("/setup/tooling/certificate", status_code=204, openapi_extra=FILE_BODY)
async def file_certificate(
    user: Inspector, tool: DocumentId, name: Line, request: Request, site: TheSite
) -> None:
    """Keeps the file with the tool's newest version."""
    store = site.store
    await run_in_threadpool(store.documents.require_own, DocumentKind.TOOLING, tool)
    newest = await run_in_threadpool(store.documents.newest, DocumentKind.TOOLING, tool)
    await run_in_threadpool(
        store.tool_papers.add, newest.ref, name, await request.body(), user.name
    )


@router.get("/setup/tooling/certificate", response_class=Response)
def certificate(
    _: Inspector, tool: DocumentId, digest: Annotated[str, Query(max_length=64)], site: TheSite
) -> Response:
    file, data = site.store.tool_papers.file(tool, digest)
    return as_file(data, file.name, "application/octet-stream")
