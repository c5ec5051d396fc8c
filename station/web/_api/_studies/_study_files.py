"""Studies that were made elsewhere. Nothing of them is stored."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from station.language import Language
from station.reports import Evaluation, StudyOptions, evaluate_study, render_pdf
from station.runtime.workers import run_in_worker
from station.web._access._roles import Inspector
from station.web._api._body import FILE_BODY
from station.web._presentation._pdf import PDF, as_pdf
from station.web._site import Reader

router = APIRouter(prefix="/study-file", tags=["studies"])
_Options = Annotated[StudyOptions, Query()]


async def _evaluated(
    _: Inspector, options: _Options, request: Request, language: Reader
) -> Evaluation:
    return await run_in_worker(evaluate_study, await request.body(), options, language)


Evaluated = Annotated[Evaluation, Depends(_evaluated)]


@router.post("", openapi_extra=FILE_BODY, response_model=None)
async def figures(found: Evaluated) -> dict[str, Any]:
    """The figures of `gauge-station study --json`, and how the file was `read`."""
    return found.figures | {"read": found.read}


@router.post("/report", openapi_extra=FILE_BODY, response_class=Response, responses=PDF)
async def report(_: Inspector, options: _Options, request: Request, language: Reader) -> Response:
    pdf = await run_in_worker(_print, await request.body(), options, language)
    return as_pdf(pdf, options.kind)


def _print(data: bytes, options: StudyOptions, language: Language) -> bytes:
    return render_pdf(evaluate_study(data, options, language).report)
