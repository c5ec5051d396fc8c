"""The benches of a plant, and this station's own links."""

from collections import Counter
from dataclasses import dataclass

from fastapi import APIRouter
from pydantic import BaseModel

from station.exchange import MessageView
from station.model import ConflictError, Day, Name, StationName, Subject, SubjectKind, say
from station.plant import NO_PLANT
from station.quality import give_way
from station.store import BenchStatus
from station.web._access._roles import Administrator, Anyone, Inspector
from station.web._api._body import Body, OptionalName
from station.web._site import Reader, TheSite

router = APIRouter(tags=["plant"])


class LinkView(BaseModel):
    name: str
    connected: bool
    backlog: int
    problem: MessageView | None


class PublishAgain(Body):
    since: Day


@dataclass(frozen=True)
class BenchRow(BenchStatus):
    """`behind` counts the recipes and tools of which it lacks the plant's newest version."""

    behind: int
    clashes: int
    follows: bool = True


class BenchName(Body):
    name: StationName


class NewBench(BaseModel):
    name: str
    token: str


class SpreadView(BaseModel):
    shelf: SubjectKind
    name: str
    version: int
    benches: dict[str, int | None]
    clashing: list[str]


class SubjectName(Body):
    shelf: SubjectKind
    name: Name


class ClashView(BaseModel):
    station: str
    shelf: SubjectKind
    name: str
    yielded: bool


@router.get("/benches")
def benches(_: Anyone, site: TheSite) -> list[BenchRow]:
    """At a plant: all that were ever added."""
    behind = Counter(name for spread in site.rollout.spreads().values() for name in spread.behind)
    clashes = Counter(clash.station for clash in site.store.following.clashes())
    return [
        BenchRow(**vars(bench), behind=behind[bench.station], clashes=clashes[bench.station])
        for bench in site.store.benches.all()
    ]


@router.post("/benches", status_code=201)
def add_bench(admin: Administrator, given: BenchName, site: TheSite) -> NewBench:
    """The token is for `[plant]` in that bench's settings, and is shown only this once."""
    if not site.takes_benches:
        raise ConflictError(NO_PLANT)
    token = site.store.benches.add(given.name, admin.name)
    site.note_benches()
    return NewBench(name=given.name, token=token)


@router.post("/benches/revoke", status_code=204)
def revoke_bench(admin: Administrator, given: BenchName, site: TheSite) -> None:
    site.store.benches.revoke(given.name, admin.name)


@router.get("/benches/versions")
def versions(_: Anyone, site: TheSite, name: OptionalName = None) -> list[SpreadView]:
    """Which of the plant's versions each bench has, of every recipe and tool."""
    return [
        SpreadView(
            **subject._asdict(),
            version=spread.document.version,
            benches=dict(spread.versions),
            clashing=list(spread.clashing),
        )
        for subject, spread in site.rollout.spreads().items()
        if name in (None, subject.name)
    ]


@router.get("/clashes")
def clashes(_: Inspector, site: TheSite) -> list[ClashView]:
    """Where a bench keeps a recipe, tool or account of its own, though the plant has that name."""
    return [
        ClashView(station=x.station, shelf=x.event.shelf, name=x.event.name, yielded=x.yielded)
        for x in site.store.following.clashes()
    ]


@router.post("/clashes/yield", status_code=204)
def take_the_plants(user: Inspector, given: SubjectName, site: TheSite) -> None:
    """At the bench: the plant's takes the place of its own. An account needs an administrator."""
    give_way(site.store, Subject(given.shelf, given.name), user)


@router.get("/links")
async def links(_: Anyone, site: TheSite, language: Reader) -> list[LinkView]:
    """To the plant, MQTT, e-mail and the webhook. The backlog counts journal entries."""
    views = []
    for link in site.links.statuses():
        problem = MessageView.of(link.problem, language) if link.problem else None
        views.append(LinkView(**vars(link) | {"problem": problem}))
    return views


@router.post("/links/mqtt/again")
def publish_again(_: Administrator, given: PublishAgain, site: TheSite) -> dict[str, int]:
    """Publishes all from that day on once more, each message with the `message_id` that it had."""
    if all(link.name != "mqtt" for link in site.links.statuses()):
        raise ConflictError(say("no_mqtt", "The settings name no MQTT broker."))
    return {"entries": site.store.forwarding.ask_again("mqtt", given.since)}
