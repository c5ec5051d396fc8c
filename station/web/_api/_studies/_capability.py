"""How well a bench measures a recipe."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel

from station.model import Name
from station.quality import Appraisal, appraise
from station.reports import system_report
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._records._budget_view import BudgetView
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, TheSite

router = APIRouter(tags=["studies"])


def _appraisal(
    _: Anyone,
    site: TheSite,
    recipe: Name,
    tooling: OptionalName = None,
    station: OptionalName = None,
) -> Appraisal:
    return appraise(site.store, recipe, tooling, station)


Appraised = Annotated[Appraisal, Depends(_appraisal)]


class CapabilityView(BaseModel):
    """`capable` is null while inputs are unknown and the known ones alone do not fail it."""

    station: str
    tolerance_mm: float
    q_ms_percent: float
    q_mp_percent: float
    capable: bool | None
    system: BudgetView
    process: BudgetView


@router.get("/measurement-capability")
def capability(_: Anyone, appraisal: Appraised, language: Reader) -> CapabilityView:
    """Q_MS and Q_MP of ISO 22514-7."""
    found = appraisal.capability
    return CapabilityView(
        station=appraisal.station,
        tolerance_mm=float(found.tolerance_mm),
        q_ms_percent=float(found.q_ms),
        q_mp_percent=float(found.q_mp),
        capable=found.capable,
        system=BudgetView.of(found.system, language),
        process=BudgetView.of(found.process, language),
    )


@router.get("/measurement-capability/report", response_class=Response, responses=PDF)
async def report(_: Anyone, appraisal: Appraised, language: Reader) -> Response:
    name = f"measurement-capability-{appraisal.job.recipe.id}"
    return await pdf_response(name, system_report(appraisal, language))
