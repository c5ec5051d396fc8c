"""Drafts of recipes, which no job and no bench has until QA approves them."""

from fastapi import APIRouter
from pydantic import Field

from station.model import Name
from station.store import Draft
from station.web._access._roles import Inspector
from station.web._api._body import Body
from station.web._api._setup._routes import Saved
from station.web._site import TheSite

router = APIRouter(prefix="/drafts", tags=["set-up"])


class DraftChoice(Body):
    id: Name
    number: int = Field(description="The draft's, so that no later one is approved unseen.")


@router.get("")
def drafts(_: Inspector, site: TheSite) -> list[Draft]:
    return list(site.store.drafts.all().values())


@router.post("/approve")
def approve(user: Inspector, given: DraftChoice, site: TheSite) -> Saved:
    return Saved.of(*site.store.drafts.approve(given.id, given.number, user.name))


@router.post("/discard", status_code=204)
def discard(user: Inspector, given: DraftChoice, site: TheSite) -> None:
    site.store.drafts.discard(given.id, given.number, user.name)
