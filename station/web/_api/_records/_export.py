"""Records as a file."""

from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterator
from contextlib import aclosing
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool

from station.exchange import FORMATS, Encoding, FormatName
from station.reports import Export
from station.runtime.workers import stream_from_worker
from station.store import Store
from station.web._access._roles import Inspector
from station.web._api._records._filters import FilterQuery
from station.web._site import TheSite

router = APIRouter(tags=["records"])
# A larger export is streamed from a worker; a smaller one is not worth starting it.
_MOST_IN_ONE_PIECE = 500


class ExportQuery(FilterQuery):
    format: FormatName = "csv"
    encoding: Encoding = "utf-8"


@router.get("/export", response_class=StreamingResponse)
async def export(
    _: Inspector, query: Annotated[ExportQuery, Query()], site: TheSite
) -> StreamingResponse:
    if query.first is not None:
        await run_in_threadpool(site.catch_up, query.wanted())
    chunks_of = Export(query.wanted(), query.format, query.encoding, site.quality).chunks
    if await run_in_threadpool(site.store.records.exceed, query.wanted(), _MOST_IN_ONE_PIECE):
        rest = stream_from_worker(chunks_of, site.store)
    else:
        rest = _in_one_piece(chunks_of, site.store)
    first = await anext(rest)  # Any refusal is raised now, before the status is sent.

    async def chunks() -> AsyncIterator[bytes]:
        async with aclosing(rest):
            yield first
            async for chunk in rest:
                yield chunk

    form = FORMATS[query.format]
    attachment = {"Content-Disposition": f'attachment; filename="records.{form.suffix}"'}
    return StreamingResponse(chunks(), 200, attachment, form.media_type)


async def _in_one_piece(
    chunks_of: Callable[[Store], Iterator[bytes]], store: Store
) -> AsyncGenerator[bytes, None]:
    yield await run_in_threadpool(lambda: b"".join(chunks_of(store)))
