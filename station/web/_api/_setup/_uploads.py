"""Files of recipes and tooling: what they would change, and taking them in."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from station.exchange import (
    ListPointing,
    limits_text,
)
from station.language import Language
from station.methods import set_up
from station.model import Document, DocumentKind, Line, Recipe, Tooling, term
from station.quality import lots_corrected_by, odd_dates
from station.runtime.workers import run_in_worker
from station.store import Store
from station.web._access._roles import Inspector
from station.web._api._body import FILE_BODY
from station.web._api._setup._routes import Saved
from station.web._api._setup._sent import documents_in
from station.web._presentation._changes import changes_by
from station.web._site import Reader, TheSite

router = APIRouter(tags=["set-up"])


class Upload(ListPointing):
    name: Line = Field(description="The file's name; only its ending is used.")
    draft: bool = False
    preview: bool = Field(default=False, description="Store nothing, and say what would change.")


class Foreseen(Saved):
    """`version` is 1 for a new one."""

    limits: str = ""
    changes: list[str] = []
    lots: list[str] = Field(default=[], description="Those that other limits would put before QA.")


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
