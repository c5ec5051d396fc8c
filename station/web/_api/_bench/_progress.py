"""How far the bench's job has come, and what a moved zero has put in doubt."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from station.exchange import RecordView
from station.model import Disposition, Kind, Name, Outcome, say
from station.quality import acknowledge, moved_zero
from station.store import Filter
from station.web._access._roles import Anyone, AtTheBench
from station.web._api._body import Body, OptionalName
from station.web._api._lots._view import GradeCount
from station.web._site import PATIENCE_S, Reader, TheSite

router = APIRouter(prefix="/bench", tags=["bench"])
_RUN_CHART_PARTS = 30


class Progress(BaseModel):
    counts: dict[Outcome, int]
    overturned: int = Field(description="Of the passes, those that had failed before.")
    in_doubt: int = Field(description="Of the other passes, those that wait for QA.")
    grades: list[GradeCount]
    recent: list[RecordView]
    doubted: list[str] = Field(description="The ids of those recent ones that wait for QA.")


class MovedZeroView(BaseModel):
    check: str
    parts: int
    message: str


class Acknowledgement(Body):
    check: Name


@router.get("/progress")
def progress(
    _: Anyone,
    lot: Name,
    recipe: Name,
    site: TheSite,
    language: Reader,
    kind: Kind = Kind.PART,
    check: Annotated[OptionalName, Query(description="Count only this check's pieces.")] = None,
    fresh: Annotated[bool, Query(description="Wait until the lot's doubts are current.")] = False,
) -> Progress:
    """A lot's counts, with each part once, and its last records, oldest first."""
    if fresh:
        site.store.evaluations.catch_up(lot)
    records = site.store.records
    wanted = Filter(kind=kind, lot=lot, recipe=recipe)
    recent = records.page(wanted, _RUN_CHART_PARTS).items[::-1]
    wanted = replace(wanted, check=check)
    final_results = replace(wanted, counts=True)
    cycles = records.counts(wanted)
    parts = records.counts(final_results) if kind is Kind.PART else cycles
    overturned, in_doubt = records.set_apart(replace(wanted, station=site.store.station))
    graded = any(record.verdict.grade for record in recent)
    return Progress(
        counts={outcome: (parts if outcome.judged else cycles)[outcome] for outcome in Outcome},
        overturned=overturned,
        in_doubt=in_doubt,
        grades=GradeCount.each(records.grades(final_results) if graded else (), language),
        recent=[RecordView.of(record, language) for record in recent],
        doubted=[record.id for record in recent if record.disposition is Disposition.IN_DOUBT],
    )


@router.get("/moved-zero")
def moved(_: Anyone, site: TheSite, language: Reader) -> MovedZeroView | None:
    """Null once an operator has acknowledged it, or QA has answered its findings."""
    site.store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)
    found = moved_zero(site.store)
    if not found:
        return None
    message = say(
        "zero_moved",
        "The zero moved. {parts} {parts:part is|parts are} in doubt, measured since {time} in "
        "{lots}. Keep {parts:it|them} apart and tell QA.",
        parts=found.parts,
        time=language.minute(found.since).replace("-", "\u2011"),
        lots=", ".join(found.lots[:3]) + ("…" if len(found.lots) > 3 else ""),
    )
    return MovedZeroView(check=found.check, parts=found.parts, message=language.say(message))


@router.post("/acknowledge", status_code=204)
def set_apart(user: AtTheBench, given: Acknowledgement, site: TheSite) -> None:
    """The parts that a moved zero put in doubt are set apart. They still wait for QA."""
    acknowledge(site.store, given.check, user.name)
