"""The two routes that take a bench's token. Only a bench is meant to call them."""

from contextlib import nullcontext
from typing import Annotated

from fastapi import APIRouter, Depends, Query
from starlette.concurrency import run_in_threadpool

from station.model import say
from station.store import BenchReport, PlantReply
from station.web._access._roles import NotSignedInError, Token
from station.web._site import TheSite

router = APIRouter(tags=["plant"])
# More entries than this are a backlog. Those take turns, so that QA's pages are served too.
_FEW_ENTRIES = 20


def _bench_of(token: Token, site: TheSite) -> str:
    bench = site.store.benches.name_of(token)
    if not bench:
        problem = say(
            "not_signed_in.bench",
            "This token is unknown, or revoked. Run “gauge-station bench add” at the plant.",
        )
        raise NotSignedInError(problem)
    return bench


_Bench = Annotated[str, Depends(_bench_of)]


@router.post("/link")
async def exchange(bench: _Bench, report: BenchReport, site: TheSite) -> PlantReply:
    """Adds to the bench's journal, and gives what that bench lacks of its set-up and its lots."""
    async with site.backlogs if len(report.entries) > _FEW_ENTRIES else nullcontext():
        return await run_in_threadpool(site.store.hub.reply, bench, report)


@router.get("/link/journal")
def own_entries(
    bench: _Bench, site: TheSite, after: Annotated[int, Query(ge=0, lt=2**62)] = 0
) -> PlantReply:
    """The bench's own entries, for its restore."""
    return site.store.hub.own_entries(bench, after)
