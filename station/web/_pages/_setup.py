"""Recipes and tooling: their lists and their versions."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.methods import parse_recipe, parse_tooling
from station.model import Day, DocumentKind, Name, SubjectKind, Version, in_order
from station.quality import Listed, Tool, by_part, fitting, plan_recall
from station.store import Filter
from station.web._access._roles import Inspector
from station.web._api._body import DocumentId
from station.web._pages._fits import plan_of, state_of
from station.web._pages._following import of_the_plant
from station.web._pages._standards import standards_of
from station.web._presentation._changes import changed_keys, changed_plan
from station.web._presentation._columns import columns_of, materials_in
from station.web._presentation._families import offered_methods, offered_tooling
from station.web._presentation._form import fields_of
from station.web._presentation._labels import TOOLING_TITLES
from station.web._presentation._listing import Sorting, text_key
from station.web._presentation._render import render
from station.web._presentation._scenes import photographed_steps
from station.web._site import Reader, Site, TheSite

router = APIRouter(prefix="/setup")

_Version = Annotated[int | None, Query(ge=1, lt=2**31)]
_RECIPE_COLUMNS: dict[str, Callable[[Listed], Any]] = {
    "id": lambda each: in_order(each.id),
    "name": lambda each: text_key(each.name),
    "drawing": lambda each: text_key(each.drawing),
    "method": lambda each: each.method_name,
    "time": lambda each: each.at,
}
_TOOL_COLUMNS: dict[str, Callable[[Tool], Any]] = {
    "id": lambda tool: in_order(tool.tooling.id),
    "due": lambda tool: tool.days_left,
    "certificate": lambda tool: tool.tooling.certificate,
    "kind": lambda tool: tool.tooling.kind,
}


class _ListQuery(Sorting):
    q: Name | None = None
    retired: bool = False


_Wanted = Annotated[_ListQuery, Query()]


@router.get("/recipes")
def recipes_page(
    user: Inspector, query: _Wanted, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    found = (each for each in site.catalogue.find(query.q or "") if each.retired == query.retired)
    listed = query.listed(found, _RECIPE_COLUMNS)
    tools, methods = site.catalogue.tools(), offered_methods(site.quality.hidden_methods)
    fits = {}
    for row in listed.rows:
        fits[row.id] = [name for name, problem in fitting(row.setup, tools).items() if not problem]
    return render(
        request,
        "setup_recipes.html",
        user,
        query=query,
        listed=listed,
        fits=fits,
        methods=methods,
        titles={each.name: each.title for each in methods},
        materials=materials_in(language),
        columns=columns_of(DocumentKind.RECIPE, language),
        drafts=site.store.drafts.all(),
        **of_the_plant(site, SubjectKind.RECIPE),
    )


@router.get("/parts")
def parts_page(user: Inspector, query: _Wanted, request: Request, site: TheSite) -> HTMLResponse:
    parts = site.catalogue.parts()
    if query.q or query.retired:
        found = {each.part for each in site.catalogue.find(query.q or "")}
        every = (x for x in site.catalogue.recipes().values() if x.retired == query.retired)
        parts = by_part(each for each in every if each.part in found)
    return render(request, "setup_drawings.html", user, query=query, listed=query.listed(parts, {}))


@router.get("/recipes/view")
def recipe_page(
    user: Inspector,
    name: DocumentId,
    request: Request,
    site: TheSite,
    language: Reader,
    version: _Version = None,
    against: _Version = None,
) -> HTMLResponse:
    documents, kind = site.store.documents, DocumentKind.RECIPE
    history = documents.history(kind, name)
    shown = documents.get(kind, Version(id=name, version=version or history[0].version))
    earlier = next((each for each in history if each.version < shown.version), shown)
    other = documents.get(kind, Version(id=name, version=against)) if against else earlier
    is_sampled = "sampling" in history[0].content
    return render(
        request,
        "setup_recipe.html",
        user,
        history=history,
        severity=site.store.evaluations.severity(name) if is_sampled else None,
        shown=shown,
        other=other,
        keys=changed_keys(other, shown, language),
        figures=changed_plan(other, shown, language),
        retired=documents.retired(kind).get(name),
        pictures=site.store.pictures.of(name),
        steps=photographed_steps(site.catalogue.recipes()[name].setup),
        draft=site.store.drafts.all().get(name),
        **of_the_plant(site, SubjectKind.RECIPE, name),
        **plan_of(parse_recipe(shown.content), site),
    )


@router.get("/tooling")
def tooling_page(
    user: Inspector, query: _Wanted, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    every = sorted(site.catalogue.tools(), key=lambda tool: (not tool.recalled, tool.days_left))
    devices = [tool for tool in every if tool.device]
    tools = [tool for tool in every if not tool.device and tool.retired == query.retired]
    found = [tool for tool in tools if tool.has(query.q or "")]
    vacant = site.catalogue.posts() - {
        tool.device.post for tool in devices if tool.device and tool.in_use
    }
    return render(
        request,
        "setup_tooling.html",
        user,
        query=query,
        listed=query.listed(found, _TOOL_COLUMNS),
        devices=devices,
        vacant=sorted(vacant),
        columns=columns_of(DocumentKind.TOOLING, language),
        kinds=TOOLING_TITLES,
        offered=offered_tooling(site.quality.hidden_methods),
        **of_the_plant(site, SubjectKind.TOOLING),
    )


@router.get("/tooling/view")
def tool_page(
    user: Inspector, name: DocumentId, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    history = site.store.documents.history(DocumentKind.TOOLING, name)
    nothing = history[-1].model_copy(update={"content": {"id": name}})
    versions = [
        (new, parse_tooling(new.content), changed_keys(old, new, language))
        for new, old in zip(history, [*history[1:], nothing], strict=True)
    ]
    tool = _tool(name, site)
    fields = fields_of(type(tool.tooling), tool.document.content, language)
    return render(
        request,
        "setup_tool.html",
        user,
        tool=tool,
        title=TOOLING_TITLES[tool.tooling.kind],
        retired=site.store.documents.retired(DocumentKind.TOOLING).get(name),
        versions=versions,
        fields=fields,
        standards=standards_of(tool, site, language),
        cycles=site.store.records.counts(Filter(kind=None, tooling=name)).total(),
        strokes=site.store.records.strokes(Filter(kind=None, tooling=name)),
        papers=site.store.tool_papers.of(name),
        **state_of(tool.tooling, site),
        **of_the_plant(site, SubjectKind.TOOLING, name),
    )


@router.get("/tooling/recall")
def recall_page(
    user: Inspector,
    name: DocumentId,
    request: Request,
    site: TheSite,
    since: Day | None = None,
    stop: bool | None = None,
) -> HTMLResponse:
    store = site.store
    tool = _tool(store.documents.newest(DocumentKind.TOOLING, name).id, site)
    store.documents.require_own(DocumentKind.TOOLING, name)
    recall = plan_recall(store, name, since, stop)
    touched = store.recalls.touched(recall.tooling, recall.since)
    lots = [
        (station, lot, store.lots.own(lot, station), count)
        for (station, lot), count in touched.items()
    ]
    return render(request, "setup_recall.html", user, tool=tool, recall=recall, lots=lots)


def _tool(name: str, site: Site) -> Tool:
    return next(tool for tool in site.catalogue.tools() if tool.tooling.id == name)
