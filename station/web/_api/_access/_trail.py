"""The audit trail."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel

from station.language import Language
from station.model import say
from station.store import Entry
from station.web._access._roles import Inspector
from station.web._api._body import Cursor, OptionalName, PageSize
from station.web._presentation._audit_events import Context, tell
from station.web._site import Reader, TheSite

router = APIRouter(tags=["set-up"])


class _TrailQuery(BaseModel):
    actor: OptionalName = None
    kind: OptionalName = None
    station: OptionalName = None
    limit: PageSize = 50
    cursor: Cursor = None


TrailQuery = Annotated[_TrailQuery, Query()]


class TrailItem(BaseModel):
    at: datetime
    station: str
    actor: str
    kind: str
    text: str
    link: str


class TrailPage(BaseModel):
    items: list[TrailItem]
    next: int | None


@router.get("/trail")
def trail(_: Inspector, query: TrailQuery, site: TheSite, language: Reader) -> TrailPage:
    """Newest first, without the cycles. `next` is the cursor of the following page."""
    limit = query.limit
    found = site.store.trail.newest(
        limit + 1, query.cursor, kind=query.kind, actor=query.actor, station=query.station
    )
    items = [_item(entry, site.store.station, language) for entry in found[:limit]]
    return TrailPage(items=items, next=found[limit - 1].number if len(found) > limit else None)


def _item(entry: Entry, here: str, language: Language) -> TrailItem:
    message, link = tell(entry.event, Context(entry.station, here))
    text = language.say(message)
    origin = entry.event.origin
    if origin:
        taken = say("taken", "Taken from {name}, entry {seq}.", name=origin.station, seq=origin.seq)
        text = f"{text} {language.say(taken)}"
    return TrailItem(
        at=entry.time,
        station=entry.station,
        actor=entry.actor,
        kind=entry.kind,
        text=text,
        link=link,
    )
