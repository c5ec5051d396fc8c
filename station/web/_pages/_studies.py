"""The list of studies, and the form of one."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.model import DocumentKind, Name, StoredStudy, StudyKind, in_order
from station.quality import appraise
from station.reports import (
    GaugePlan,
    standard_stability,
    study_report,
    study_verdict,
    system_report,
)
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import DocumentId, OptionalName
from station.web._api._studies._study_files import Evaluated
from station.web._presentation._listing import Sorting
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()


_COLUMNS: dict[str, Callable[[StoredStudy], Any]] = {
    "name": lambda each: each.study.job.lot,
    "kind": lambda each: each.study.kind,
    "recipe": lambda each: in_order(each.study.job.recipe.id),
    "station": lambda each: each.station,
    "time": lambda each: each.closed_at or each.opened_at,
    "value": lambda each: each.result.value_mm if each.result else None,
}


class _Query(Sorting):
    kind: StudyKind | None = None
    recipe: Name | None = None


@router.get("/studies")
def studies_page(
    user: Anyone,
    query: Annotated[_Query, Query()],
    request: Request,
    site: TheSite,
    language: Reader,
) -> HTMLResponse:
    studies = site.store.studies.all()
    matching = (
        each
        for each in studies
        if query.kind in (None, each.study.kind)
        and query.recipe in (None, each.study.job.recipe.id)
    )
    listed = query.listed(matching, _COLUMNS)
    return render(
        request,
        "studies.html",
        user,
        query=query,
        studies=studies,
        listed=listed,
        verdicts={each.study.id: study_verdict(site.store, each, language) for each in listed.rows},
        choices=site.catalogue.in_use(),
    )


@router.get("/studies/gauges")
def gauges_page(
    user: Anyone,
    request: Request,
    site: TheSite,
    language: Reader,
    recipe: OptionalName = None,
    station: OptionalName = None,
) -> HTMLResponse:
    """For the part that this recipe is of, with all its recipes."""
    bench = station or site.store.station
    recipes = {each.id: each for each in site.catalogue.in_use(station)}
    chosen = recipes.get(recipe or "")
    its = [each.setup for each in recipes.values() if chosen and each.part == chosen.part]
    plan = GaugePlan(site.store, bench, site.quality.study_months, language)
    return render(
        request,
        "gauges.html",
        user,
        recipes=list(recipes),
        chosen=chosen.setup if chosen else None,
        bench=bench,
        benches=site.store.documents.stations(),
        gauges=[gauge for setup in its for gauge in plan.of(setup)],
        today=site.store.clock().date(),
    )


@router.get("/studies/stability")
def stability_page(
    user: Anyone,
    standard: DocumentId,
    request: Request,
    site: TheSite,
    language: Reader,
    station: OptionalName = None,
) -> HTMLResponse:
    document = site.store.documents.newest(DocumentKind.TOOLING, standard, station)
    report = standard_stability(site.store, document, language)
    return render(request, "study.html", user, stored=None, report=report)


@router.get("/studies/capability")
def capability_page(
    user: Anyone,
    request: Request,
    site: TheSite,
    language: Reader,
    recipe: OptionalName = None,
    tooling: OptionalName = None,
    station: OptionalName = None,
) -> HTMLResponse:
    store = site.store
    appraisal = appraise(store, recipe, tooling, station) if recipe else None
    return render(
        request,
        "capability.html",
        user,
        report=system_report(appraisal, language) if appraisal else None,
        bench=station or store.station,
        benches=store.documents.stations(),
        choices=[each for each in site.catalogue.in_use(station) if each.method.influences],
        recipe=recipe,
        tooling=tooling,
    )


@router.get("/studies/file")
def file_page(user: Inspector, request: Request) -> HTMLResponse:
    return render(request, "study_file.html", user, report=None)


@router.post("/studies/file")
def evaluated_file(user: Inspector, found: Evaluated, request: Request) -> HTMLResponse:
    """The same page, with the file's report in it."""
    return render(request, "study_file.html", user, report=found.report)


@router.get("/studies/{study_id}")
def study_page(
    user: Anyone, study_id: str, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    stored = site.store.studies.get(study_id)
    report = study_report(site.store, stored, language)
    return render(request, "study.html", user, stored=stored, report=report)
