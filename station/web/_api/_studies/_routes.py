"""Studies that are run at the bench."""

import re
from datetime import datetime
from typing import Self

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field, field_validator
from starlette.concurrency import run_in_threadpool

from station.exchange import as_number
from station.language import ENGLISH
from station.model import Name, Number, StoredStudy, StudyClosed, StudyKind
from station.quality import plan_study
from station.reports import study_report, study_verdict
from station.standards import MICROMETRE
from station.store import Store
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import Body, OptionalName
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, TheSite

router = APIRouter(tags=["studies"])


class StudyRequest(Body):
    kind: StudyKind
    recipe: Name
    tooling: OptionalName = None
    first_study: OptionalName = None
    first_um: list[Number] = Field(default=[], max_length=100, description="From another rig.")

    characteristic: OptionalName = Field(default=None, description="Of a gauge study.")
    reference_mm: Number | None = None
    references_mm: list[Number] = Field(default=[], max_length=12, description="Of linearity.")
    bad_parts: list[int] = Field(
        default=[], max_length=100, description="Of attribute agreement, by their numbers."
    )
    repeats: int | None = Field(default=None, ge=10, le=100)
    parts: int | None = Field(default=None, ge=2, le=100)
    appraisers: list[Name] = Field(default=["A", "B", "C"], max_length=6)
    trials: int = Field(default=3, ge=2, le=5)

    @field_validator("appraisers", mode="before")
    @classmethod
    def _as_typed(cls, given: object) -> object:
        return given.split(",") if isinstance(given, str) else given

    @field_validator("bad_parts", mode="before")
    @classmethod
    def _as_listed(cls, given: object) -> object:
        return re.findall(r"[^\s,;]+", given) if isinstance(given, str) else given

    @field_validator("first_um", "references_mm", mode="before")
    @classmethod
    def _as_pasted(cls, given: object) -> object:
        return given.replace(";", " ").split() if isinstance(given, str) else given


class StudyView(BaseModel):
    id: str
    name: str
    kind: StudyKind
    station: str
    recipe: str
    opened_at: datetime
    open: bool
    value_mm: float | None
    limit_mm: float | None
    passed: bool | None

    @classmethod
    def of(cls, store: Store, stored: StoredStudy) -> Self:
        study, result = stored.study, stored.result
        verdict = study_verdict(store, stored, ENGLISH)
        return cls(
            id=study.id,
            name=study.job.lot,
            kind=study.kind,
            station=stored.station,
            recipe=study.job.recipe.id,
            opened_at=stored.opened_at,
            open=stored.ending is None,
            value_mm=as_number(result.value_mm) if result else None,
            limit_mm=as_number(study.limit_mm),
            passed=verdict.passed if verdict and not verdict.doubtful else None,
        )


@router.get("/studies")
def studies(_: Anyone, site: TheSite) -> list[StudyView]:
    return [StudyView.of(site.store, stored) for stored in site.store.studies.all()]


@router.post("/studies", status_code=201)
def plan(user: Inspector, wanted: StudyRequest, site: TheSite) -> StudyView:
    first = [value * MICROMETRE for value in wanted.first_um]
    study = plan_study(
        site.store, user.name, first_mm=first, **wanted.model_dump(exclude={"first_um"})
    )
    return StudyView.of(site.store, site.store.studies.get(study.id))


@router.get("/studies/{study_id}")
def study(_: Anyone, study_id: str, site: TheSite) -> StudyView:
    return StudyView.of(site.store, site.store.studies.get(study_id))


@router.post("/studies/{study_id}/abandon", status_code=204)
def abandon(user: Inspector, study_id: str, site: TheSite) -> None:
    studies = site.store.studies
    studies.close(StudyClosed(study=studies.get(study_id).study.id), user.name)


@router.get("/studies/{study_id}/report", response_class=Response, responses=PDF)
async def report(_: Anyone, study_id: str, site: TheSite, language: Reader) -> Response:
    stored = await run_in_threadpool(site.store.studies.get, study_id)
    report = await run_in_threadpool(study_report, site.store, stored, language)
    return await pdf_response("study", report)
