"""The reports of a rig's acceptance tests."""

from datetime import datetime
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from station.bench import still_holds
from station.language import Language
from station.model import Commissioned, FrameKind, NotFoundError, Result, RigCheck, say
from station.reports import Report, commissioning_report
from station.store import Entry
from station.web._access._roles import Anyone
from station.web._api._body import OptionalName
from station.web._presentation._pdf import PDF, pdf_response
from station.web._site import Reader, Site, TheSite

router = APIRouter(tags=["bench"])

_Test = tuple[Entry, Commissioned]


def _tests(_: Anyone, site: TheSite, station: OptionalName = None) -> list[_Test]:
    return site.store.journal.every(Commissioned, station)


Tests = Annotated[list[_Test], Depends(_tests)]
Which = Annotated[int | None, Query(ge=1, description="From 1, the oldest; by default the last.")]


def chosen(tests: list[_Test], number: int | None) -> _Test:
    if not 0 < (number or 1) <= len(tests):
        raise NotFoundError(say("not_found", "There is no such test of the rig."))
    return tests[number - 1 if number else -1]


def report_of(site: Site, test: _Test, language: Language) -> Report:
    """Only a test's own bench knows whether the rig is still as it was."""
    is_ours = test[0].station == site.store.station
    is_outdated = is_ours and not still_holds(site.store, site.station.wiring(), *test)
    return commissioning_report(*test, language, is_outdated=is_outdated)


class CheckView(BaseModel):
    title: str
    result: Result
    seen: str
    advice: str | None

    @classmethod
    def of(cls, check: RigCheck, language: Language) -> Self:
        return cls(
            title=language.text(check.title),
            result=check.result,
            seen=" ".join(map(language.say, check.seen)),
            advice=language.say(check.advice) if check.advice else None,
        )


class CommissioningView(BaseModel):
    number: int
    time: datetime
    tested_by: str
    frame: FrameKind
    load_n: float
    accepted: bool
    checks: list[CheckView]


@router.get("/commissioning")
def commissioning(_: Anyone, tests: Tests, language: Reader) -> list[CommissioningView]:
    """Oldest first."""
    return [
        CommissioningView(
            number=number,
            time=entry.time,
            tested_by=entry.actor,
            frame=test.frame,
            load_n=float(test.load_n),
            accepted=test.accepted,
            checks=[CheckView.of(each, language) for each in test.checks],
        )
        for number, (entry, test) in enumerate(tests, 1)
    ]


@router.get("/commissioning/report", response_class=Response, responses=PDF)
async def commissioning_pdf(
    _: Anyone, site: TheSite, tests: Tests, language: Reader, number: Which = None
) -> Response:
    entry, test = chosen(tests, number)
    name = f"commissioning-{entry.station}-{entry.time:%Y-%m-%d}"
    report = await run_in_threadpool(report_of, site, (entry, test), language)
    return await pdf_response(name, report)
