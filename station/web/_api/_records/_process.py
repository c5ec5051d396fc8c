"""A recipe's process, as a report."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from station.language import Language
from station.model import Name, NotFoundError, now, say
from station.quality import current_setup
from station.reports import ProcessView
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._records._filters import FilterQuery
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["quality"])
MOST_CHARTED, _USUALLY_CHARTED = 5000, 125


class ProcessQuery(FilterQuery):
    characteristic: Name | None = None
    last: int | None = Field(
        default=None, ge=2, le=MOST_CHARTED, description="125, or all of a lot or a period."
    )
    by: str | None = Field(default=None, max_length=80, description="The box plot's field.")

    def view(self, site: Site, language: Language) -> ProcessView | None:
        """Gives the process of the chosen recipe, or else of the one measured last."""
        wanted = self.wanted()
        site.catch_up(wanted)
        chosen = Filter(recipe=wanted.recipe, lot=wanted.lot, station=wanted.station)
        latest = site.store.records.page(chosen, 1).items
        if not latest:
            return None
        cycle = latest[0].cycle
        setup = current_setup(site.store, cycle.job.recipe.id, cycle.station)
        limits = {limit.name: limit for limit in setup.plan.limits}
        limit = limits.get(self.characteristic or "", setup.plan.limits[0])
        wanted = replace(wanted, recipe=cycle.job.recipe.id, station=cycle.station)
        by_size = self.characteristic not in limits
        is_bounded = wanted.lot or wanted.since or wanted.until or wanted.trace
        last = self.last or (MOST_CHARTED if is_bounded else _USUALLY_CHARTED)
        return ProcessView(
            site.store, setup, limit, wanted, last, language, site.quality, self.by, by_size
        )


@router.get("/process/report", response_class=Response, responses=PDF)
async def process_report(
    _: Anyone, query: Annotated[ProcessQuery, Query()], site: TheSite, language: Reader
) -> Response:
    view = await run_in_threadpool(query.view, site, language)
    if not view:
        raise NotFoundError(say("no_records", "No records match."))
    name = f"process_{view.setup.recipe.id}_{now():%Y-%m-%d}"
    return await pdf_response(name, await run_in_threadpool(view.report))
