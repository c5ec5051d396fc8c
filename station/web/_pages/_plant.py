"""A plant's benches."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.model import StudyKind
from station.reports import bench_comparison, comparability_between
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._api._plant import benches
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter()
_MOST_SPREADS = 25


@router.get("/plant")
def plant_page(
    user: Anyone,
    request: Request,
    site: TheSite,
    language: Reader,
    recipe: OptionalName = None,
    one: OptionalName = None,
    other: OptionalName = None,
) -> HTMLResponse:
    store = site.store
    reports = []
    if recipe:
        reports.append(bench_comparison(store, recipe, language))
    if one and other:
        first, second = store.studies.get(one), store.studies.get(other)
        reports.append(comparability_between(store, first, second, language))
    studies = {
        each.study.id: f"{each.station} · {each.study.job.recipe.id} · {each.study.job.lot}"
        for each in store.studies.all()
        if each.result and each.study.kind is StudyKind.UNCERTAINTY
    }
    spreads = sorted(
        site.rollout.spreads().values(),
        key=lambda each: (bool(each.behind or each.clashing), each.document.at),
        reverse=True,
    )
    return render(
        request,
        "plant.html",
        user,
        benches=benches(user, site),
        spreads=spreads[:_MOST_SPREADS],
        more=len(spreads[_MOST_SPREADS:]),
        clashes=store.following.clashes(),
        recipes=store.records.choices("recipe"),
        studies=studies,
        reports=reports,
    )
