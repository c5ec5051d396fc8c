"""The editor of recipes and tooling, and the drafts that it leaves."""

from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from station.methods import METHODS, TOOLING_KINDS, parse_recipe
from station.model import (
    DocumentKind,
    InputError,
    Line,
    Message,
    Name,
    NotFoundError,
    Recipe,
    Tooling,
    User,
    say,
    validated,
)
from station.quality import MOST_CORRECTED, lots_corrected_by
from station.web._access._roles import Inspector
from station.web._api._body import DocumentId
from station.web._api._setup._bushes import NewBush
from station.web._api._setup._routes import DOCUMENT_KINDS, EditedDocument, KindInAddress
from station.web._api._setup._sent import parse_sent
from station.web._pages._fits import plan_of, state_of, uses_of
from station.web._presentation._changes import changed_keys, changed_plan
from station.web._presentation._columns import columns_of, materials_in
from station.web._presentation._form import fields_of
from station.web._presentation._labels import TOOLING_TITLES, label_of
from station.web._presentation._render import render
from station.web._site import Reader, Site, TheSite, language_of

router = APIRouter(prefix="/setup")
_BUDGET_KEYS = ("guard_band", "decision_rule", "uncertainty")
_CALIBRATION = (
    *("calibration_due", "calibrated_on", "certificate"),
    *("error_found_mm", "error_found_percent", "error_found_c"),
)


@router.get("/bush")
def bush_page(user: Inspector, request: Request, site: TheSite, language: Reader) -> HTMLResponse:
    """What is typed is in the address, so that the page can show the recipes that it would give."""
    typed = {key: value for key, value in request.query_params.items() if value.strip()}
    bush, plans, problems = None, [], []
    try:
        bush = validated(NewBush, typed) if typed else None
        plans = [plan_of(recipe, site) for recipe in bush.recipes()] if bush else []
    except InputError as error:
        problems = [_at_its_key(message) for message in error.messages]
    return render(
        request,
        "setup_bush.html",
        user,
        typed=typed,
        bush=bush,
        plans=plans,
        problems=[(key and label_of(key, language), problem) for key, problem in problems],
        materials=materials_in(language),
        labels=columns_of(DocumentKind.RECIPE, language),
    )


@router.get("/{shelf}/new")
def new_page(
    user: Inspector,
    shelf: KindInAddress,
    of: Line,
    request: Request,
    indicator: Name | None = None,
    tooling: Name | None = None,
) -> HTMLResponse:
    key = "method" if shelf == "recipes" else "kind"
    content: dict[str, Any] = {key: of, "indicator": indicator, "tooling": tooling}
    if of == "inspection":
        content["characteristics"] = [{}]
    return _editor(request, user, shelf, content, based_on=0)


@router.get("/{shelf}/edit")
def edit_page(
    user: Inspector,
    shelf: KindInAddress,
    name: DocumentId,
    request: Request,
    site: TheSite,
    copy: bool = False,
    calibrated: bool = False,
    draft: bool = False,
) -> HTMLResponse:
    if draft:
        kept, newest = site.store.drafts.get(name), site.catalogue.recipes().get(name)
        based_on = newest.document.version if newest else 0
        return _editor(request, user, "recipes", kept.document.content, based_on, kept.number)
    stored = site.store.documents.newest(DOCUMENT_KINDS[shelf], name)
    if not copy:
        site.store.documents.require_own(stored.kind, name)
    blank = list(_CALIBRATION) if calibrated else []
    if copy:
        blank.append("id")
    content = {key: value for key, value in stored.content.items() if key not in blank}
    return _editor(request, user, shelf, content, 0 if copy else stored.version)


@router.get("/recipes/draft")
def draft_page(
    user: Inspector, name: DocumentId, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    draft = site.store.drafts.get(name)
    newest = site.catalogue.recipes().get(name)
    in_force = newest.document if newest else None
    return render(
        request,
        "setup_draft.html",
        user,
        draft=draft,
        in_force=in_force,
        keys=changed_keys(in_force, draft.document, language) if in_force else (),
        figures=changed_plan(in_force, draft.document, language) if in_force else (),
        **_plan_and_lots(parse_recipe(draft.document.content), site),
    )


@router.post("/{shelf}/preview")
def preview(
    user: Inspector, shelf: KindInAddress, draft: EditedDocument, request: Request, site: TheSite
) -> HTMLResponse:
    """Shows a draft's plan or its problems. Stores nothing: it is a POST only for its size."""
    try:
        document = parse_sent(DOCUMENT_KINDS[shelf], draft.content)
    except InputError as error:
        problems = [_at_its_key(message) for message in error.messages]
        return render(request, "setup_preview.html", user, problems=problems)
    if isinstance(document, Recipe):
        values = _plan_and_lots(document, site)
    else:
        values = uses_of(document, site) | state_of(document, site)
    return render(request, "setup_preview.html", user, **values)


def _plan_and_lots(recipe: Recipe, site: Site) -> dict[str, Any]:
    plan = plan_of(recipe, site)
    corrected = lots_corrected_by(site.store, plan["setup"])
    return plan | {"corrected": corrected, "most_corrected": MOST_CORRECTED}


def _editor(
    request: Request,
    user: User,
    shelf: KindInAddress,
    content: dict[str, Any],
    based_on: int,
    replaces: int | None = None,
) -> HTMLResponse:
    model: type[Recipe | Tooling]
    method = METHODS.get(content.get("method", ""))
    kind = content.get("kind", "")
    if method:
        method = METHODS[method.replaced_by or method.name]
        model, title, chosen = method.recipe, method.title, {"method": method.name}
    elif kind in TOOLING_KINDS:
        model, title, chosen = TOOLING_KINDS[kind], TOOLING_TITLES[kind], {"kind": kind}
    else:
        raise NotFoundError(say("not_found", "There is nothing at this address."))
    hidden = _BUDGET_KEYS if method and not method.influences else ()
    own_scheme = "own_scheme" in request.query_params
    fields = fields_of(model, content, language_of(request), own_scheme=own_scheme)
    return render(
        request,
        "setup_editor.html",
        user,
        shelf=shelf,
        title=title,
        chosen=chosen,
        name=content.get("id"),
        based_on=based_on,
        replaces=replaces,
        own_scheme=own_scheme,
        fields=[field for field in fields if field.key not in hidden],
    )


def _at_its_key(message: Message) -> tuple[str, Message]:
    return ".".join(message.place), message.model_copy(update={"place": ()})
