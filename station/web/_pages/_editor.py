"""The editor of recipes and tooling, and the drafts that it leaves."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from station.language import Language
from station.methods import METHODS, TOOLING_KINDS, parse_recipe
from station.model import InputError, Line, Message, Name, NotFoundError, Recipe, Tooling, say
from station.web._access._roles import Inspector
from station.web._api._setup._routes import DOCUMENT_KINDS, EditedDocument, KindInAddress
from station.web._api._setup._sent import parse_draft
from station.web._pages._fits import plan_of, uses_of
from station.web._presentation._changes import changed_keys, changed_plan
from station.web._presentation._form import fields_of
from station.web._presentation._labels import TOOLING_TITLES
from station.web._presentation._render import render
from station.web._site import Reader, TheSite

router = APIRouter(prefix="/setup")
_OF_A_BUDGET = ("guard_band", "decision_rule", "uncertainty")
_Id = Annotated[Name, Query(alias="id")]
_CALIBRATION = (
    *("calibration_due", "calibrated_on", "certificate"),
    *("error_found_mm", "error_found_percent", "error_found_c"),
)


@router.get("/{shelf}/new")
def new_page(
    user: Inspector,
    shelf: KindInAddress,
    of: Line,
    request: Request,
    language: Reader,
    indicator: Name | None = None,
) -> HTMLResponse:
    content = {"method" if shelf == "recipes" else "kind": of, "indicator": indicator}
    begun: dict[str, Any] = {"characteristics": [{}]} if of == "inspection" else {}
    return render(
        request, "setup_editor.html", user, **_editor(shelf, content | begun, 0, language)
    )


@router.get("/{shelf}/edit")
def edit_page(
    user: Inspector,
    shelf: KindInAddress,
    name: _Id,
    request: Request,
    site: TheSite,
    language: Reader,
    copy: bool = False,
    calibrated: bool = False,
    draft: bool = False,
) -> HTMLResponse:
    if draft:
        stored, newest = site.store.drafts.get(name).document, site.catalogue.recipes().get(name)
        based_on = newest.document.version if newest else 0
        return render(
            request,
            "setup_editor.html",
            user,
            **_editor("recipes", stored.content, based_on, language),
        )
    stored = site.store.documents.newest(DOCUMENT_KINDS[shelf], name)
    if not copy:
        site.store.documents.require_own(stored.kind, name)
    blank = (*(["id"] if copy else []), *(_CALIBRATION if calibrated else ()))
    content = {key: value for key, value in stored.content.items() if key not in blank}
    values = _editor(shelf, content, 0 if copy else stored.version, language)
    return render(request, "setup_editor.html", user, **values)


@router.get("/recipes/draft")
def draft_page(
    user: Inspector, name: _Id, request: Request, site: TheSite, language: Reader
) -> HTMLResponse:
    draft, newest = site.store.drafts.get(name), site.catalogue.recipes().get(name)
    in_force = newest.document if newest else None
    return render(
        request,
        "setup_draft.html",
        user,
        draft=draft,
        in_force=in_force,
        keys=changed_keys(in_force, draft.document, language) if in_force else (),
        figures=changed_plan(in_force, draft.document, language) if in_force else (),
        **plan_of(parse_recipe(draft.document.content), site),
    )


@router.post("/{shelf}/preview")
def preview(
    user: Inspector, shelf: KindInAddress, draft: EditedDocument, request: Request, site: TheSite
) -> HTMLResponse:
    """What a draft would give. It stores nothing, and is a POST only for the draft's size."""
    try:
        document = parse_draft(DOCUMENT_KINDS[shelf], draft.content)
    except InputError as error:
        values: dict[str, Any] = {"problems": [_at_its_key(each) for each in error.messages]}
    else:
        values = (
            plan_of(document, site) if isinstance(document, Recipe) else uses_of(document, site)
        )
    return render(request, "setup_preview.html", user, **values)


def _editor(
    shelf: KindInAddress, content: dict[str, Any], based_on: int, language: Language
) -> dict[str, Any]:
    model: type[Recipe | Tooling]
    if method := METHODS.get(content.get("method", "")):
        method = METHODS[method.replaced_by or method.name]
        model, title, chosen = method.recipe, method.title, {"method": method.name}
    elif (kind := content.get("kind", "")) in TOOLING_KINDS:
        model, title, chosen = TOOLING_KINDS[kind], TOOLING_TITLES[kind], {"kind": kind}
    else:
        raise NotFoundError(say("not_found", "There is nothing at this address."))
    idle = _OF_A_BUDGET if method and not method.influences else ()
    return {
        "shelf": shelf,
        "title": title,
        "chosen": chosen,
        "name": content.get("id"),
        "based_on": based_on,
        "fields": [each for each in fields_of(model, content, language) if each.key not in idle],
    }


def _at_its_key(message: Message) -> tuple[str, Message]:
    return ".".join(message.place), message.model_copy(update={"place": ()})
