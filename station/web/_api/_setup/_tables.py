"""Helps with a list in a table: a workbook to fill in, and the top of a file to point at."""

from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from station.exchange import (
    FORMATS,
    Pointing,
    Sheet,
    Source,
    folded,
    meaning_of,
    text_of,
    write_workbook,
)
from station.model import DocumentKind, term
from station.runtime.workers import run_in_worker
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import FILE_BODY
from station.web._api._setup._routes import DOCUMENT_KINDS, KindInAddress
from station.web._presentation._columns import columns_of, keys_by_heading
from station.web._presentation._pdf import as_file
from station.web._site import Reader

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


class SheetView(BaseModel):
    sheets: list[str]
    sheet: str
    rows: list[list[str]] = Field(description="The first 200.")
    more: int
    header: int = Field(description="The row that seems to have the headings, or 0.")
    keys: dict[str, str] = Field(
        description="What those of its texts mean that are known headings."
    )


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
