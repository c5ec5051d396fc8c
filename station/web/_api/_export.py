"""Records as a file."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from station.exchange import FORMATS, Encoding, FormatName
from station.reports import Export
from station.web._access import Inspector
from station.web._filters import FilterQuery
from station.web._site import TheSite

router = APIRouter(tags=["records"])


class ExportQuery(FilterQuery):
    format: FormatName = "csv"
    encoding: Encoding = "utf-8"


@router.get("/export", response_class=StreamingResponse)
def export(
    _: Inspector, query: Annotated[ExportQuery, Query()], site: TheSite
) -> StreamingResponse:
    chunks = Export(query.wanted(), query.format, query.encoding).chunks(site.store)
    form = FORMATS[query.format]
    attachment = {"Content-Disposition": f'attachment; filename="records.{form.suffix}"'}
    return StreamingResponse(chunks, 200, attachment, form.media_type)
