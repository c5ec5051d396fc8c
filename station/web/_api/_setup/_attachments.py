"""The files that are kept with a document: a recipe's photographs, and a tool's certificates."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from station.model import DocumentKind, InputError, Line, Name, not_a_choice
from station.quality import current_setup
from station.web._access._roles import Anyone, Inspector
from station.web._api._body import FILE_BODY, DocumentId
from station.web._presentation._pdf import as_file
from station.web._presentation._scenes import photographed_steps
from station.web._site import TheSite

router = APIRouter(tags=["set-up"])
_Step = Annotated[str, Query(max_length=64, description="A step's name; empty for all.")]


@router.get("/pictures")
def of_a_recipe(_: Anyone, recipe: Name, site: TheSite) -> dict[str, str]:
    """The address of each step's photograph."""
    found = site.store.pictures.of(recipe)
    return {step: f"/api/v1/pictures/{digest}" for step, digest in found.items()}


@router.get("/pictures/{digest}", response_class=Response)
def picture(_: Anyone, digest: str, site: TheSite) -> Response:
    data, media_type = site.store.pictures.get(digest)
    return Response(data, 200, {"Cache-Control": "private, max-age=31536000"}, media_type)


@router.post("/pictures", status_code=204, openapi_extra=FILE_BODY)
async def add(
    user: Inspector, recipe: Name, request: Request, site: TheSite, step: _Step = ""
) -> None:
    """A JPEG or PNG of up to 1 MB."""
    store = site.store
    data = await request.body()
    setup = await run_in_threadpool(current_setup, store, recipe, store.station)
    await run_in_threadpool(store.documents.require_own, DocumentKind.RECIPE, recipe)
    steps = photographed_steps(setup)
    if step and step not in steps:
        problem = not_a_choice(steps)
        raise InputError(problem.at("step"))
    await run_in_threadpool(store.pictures.add, recipe, step, data, user.name)


@router.delete("/pictures", status_code=204)
def remove(user: Inspector, recipe: Name, site: TheSite, step: _Step = "") -> None:
    if step in site.store.pictures.of(recipe):
        site.store.documents.require_own(DocumentKind.RECIPE, recipe)
    site.store.pictures.remove(recipe, step, user.name)


@router.post("/setup/tooling/certificate", status_code=204, openapi_extra=FILE_BODY)
async def file_certificate(
    user: Inspector, tool: DocumentId, name: Line, request: Request, site: TheSite
) -> None:
    """Keeps the file with the tool's newest version."""
    store = site.store
    await run_in_threadpool(store.documents.require_own, DocumentKind.TOOLING, tool)
    newest = await run_in_threadpool(store.documents.newest, DocumentKind.TOOLING, tool)
    await run_in_threadpool(
        store.tool_papers.add, newest.ref, name, await request.body(), user.name
    )


@router.get("/setup/tooling/certificate", response_class=Response)
def certificate(
    _: Inspector, tool: DocumentId, digest: Annotated[str, Query(max_length=64)], site: TheSite
) -> Response:
    file, data = site.store.tool_papers.file(tool, digest)
    return as_file(data, file.name, "application/octet-stream")
