"""The benches of a plant, and this station's own links."""

from fastapi import APIRouter
from pydantic import BaseModel

from station.exchange import MessageView
from station.store import BenchStatus
from station.web._access._roles import Anyone
from station.web._site import Reader, TheSite

router = APIRouter(tags=["plant"])


class LinkView(BaseModel):
    name: str
    connected: bool
    backlog: int
    problem: MessageView | None


@router.get("/benches")
def benches(_: Anyone, site: TheSite) -> list[BenchStatus]:
    """Those that forward to this database."""
    return site.store.forwarding.benches()


@router.get("/links")
async def links(_: Anyone, site: TheSite, language: Reader) -> list[LinkView]:
    """To MQTT and to the plant database. The backlog counts journal entries."""
    return [
        LinkView(
            **vars(link) | {"problem": link.problem and MessageView.of(link.problem, language)}
        )
        for link in site.links.statuses()
    ]
