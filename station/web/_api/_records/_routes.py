"""Reading records."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel

from station.exchange import RecordView, as_number
from station.model import Observation, Series, StepResult
from station.web._access._roles import Anyone
from station.web._api._records._budget_view import BudgetView
from station.web._api._records._filters import PageQuery
from station.web._site import Reader, TheSite

router = APIRouter(tags=["records"])


class RecordPage(BaseModel):
    items: list[RecordView]
    next: str | None


class RecordDetail(RecordView):
    plan: dict[str, float]
    evidence: list[dict[str, Any]]
    budget: BudgetView | None


@router.get("/records")
def records(_: Anyone, query: PageQuery, site: TheSite, language: Reader) -> RecordPage:
    """Newest first. Pass `next` as the `cursor` for the following page."""
    wanted = query.wanted()
    site.catch_up(wanted)
    page = site.store.records.page(wanted, query.limit, query.cursor)
    return RecordPage(
        items=[RecordView.of(record, language) for record in page.items],
        next=None if page.next is None else str(page.next),
    )


@router.get("/records/{record_id}")
def record(_: Anyone, record_id: str, site: TheSite, language: Reader) -> RecordDetail:
    dossier = site.setups.dossier(record_id)
    plan = {figure.key: figure.value for figure in dossier.setup.plan.figures}
    evidence = [_step_result(result) for result in dossier.evidence.results]
    assessed = dossier.assessment.budget
    budget = BudgetView.of(assessed, language) if assessed else None
    return RecordDetail.of(dossier.record, language, plan=plan, evidence=evidence, budget=budget)


def _step_result(result: StepResult) -> dict[str, Any]:
    view: dict[str, Any] = {"readings": [_series(series) for series in result.series]}
    stroke = result.stroke
    if stroke:
        view["peak_force_n"] = float(stroke.peak_force_n)
        view["peak_speed_mm_s"] = float(stroke.peak_speed_mm_s)
        view["trace"] = [
            {"ms": ms, "force_n": float(force), "position_mm": float(position), "holding": holding}
            for ms, force, position, holding in stroke.trace
        ]
    return view


def _series(series: Series) -> dict[str, Any]:
    def listed(observations: tuple[Observation, ...]) -> list[dict[str, Any]]:
        return [{"ms": o.answered_ms, "mm": as_number(o.mm), "raw": o.raw} for o in observations]

    phases = {"before": series.before, "held": series.held, "after": series.after}
    return {"name": series.name} | {phase: listed(seen) for phase, seen in phases.items()}
