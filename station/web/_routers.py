"""Several routers as one."""

from collections.abc import Iterable

from fastapi import APIRouter


def joined(routers: Iterable[APIRouter]) -> APIRouter:
    """Joins the routes as they are. `include_router` builds each anew, which slows the start."""
    whole = APIRouter()
    for each in routers:
        whole.routes.extend(each.routes)
    return whole
