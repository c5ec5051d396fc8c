"""Labels, as ZPL and to the bench's printer."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query
from fastapi.responses import PlainTextResponse
from pydantic import Field

from station.language import LANGUAGES, Language
from station.model import ConflictError, LanguageCode, Name, PrinterSettings, say
from station.plant import send_to_printer
from station.quality import current_setup
from station.reports import (
    Label,
    as_zpl,
    failed_part_label,
    grade_label,
    job_label,
    laid_out,
    lot_label,
    reject_label,
)
from station.web._access._roles import Anyone
from station.web._api._records._filters import Address
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["quality"])
USUAL_PAPER = PrinterSettings(host="none")


class LabelQuery(Address):
    name: Name = Field(description="The lot's; for a job's label, the recipe's.")
    kind: Literal["lot", "reject", "grade", "job"] = "lot"
    station: Name | None = None
    grade: Name | None = None
    record: Name | None = Field(default=None, description="For the reject label of one part.")
    language: LanguageCode | None = None

    def label(self, site: Site, reader: Language) -> Label:
        store = site.store
        language = LANGUAGES[self.language or reader.code]
        if self.kind == "job":
            setup = current_setup(store, self.name, self.station or store.station)
            return job_label(setup.recipe, language)
        if self.kind == "reject" and self.record:
            return failed_part_label(site.setups.dossier(self.record).record, language)
        lot = store.evaluations.fresh(store.lots.get(self.name, self.station))
        if self.kind == "grade":
            return grade_label(lot, self.grade or "–", language)
        return lot_label(lot, language) if self.kind == "lot" else reject_label(lot, language)

    def zpl(self, site: Site, reader: Language) -> str:
        paper = site.printer or USUAL_PAPER
        return as_zpl(laid_out(self.label(site, reader), paper), paper)


@router.get("/lot/label", response_class=PlainTextResponse)
def label(
    _: Anyone, wanted: Annotated[LabelQuery, Query()], site: TheSite, language: Reader
) -> str:
    """ZPL in UTF-8, for the paper under [printer], or else 100 × 50 mm at 203 dpi."""
    return wanted.zpl(site, language)


@router.post("/lot/label", status_code=204)
def print_label(_: Anyone, wanted: LabelQuery, site: TheSite, language: Reader) -> None:
    if not site.printer:
        raise ConflictError(say("no_printer", "The settings name no label printer."))
    send_to_printer(site.printer, wanted.zpl(site, language))
