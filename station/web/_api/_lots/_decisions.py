"""Decisions, sampling, baselines and alarms."""

from fastapi import APIRouter
from pydantic import Field

from station.model import (
    AlarmAnswered,
    ConflictError,
    Day,
    Decision,
    Line,
    Name,
    Noticed,
    say,
    validated,
)
from station.quality import decide, freeze_baseline, resume_sampling
from station.web._access._roles import Anyone, Inspector
from station.web._api._bench._view import AlarmView
from station.web._api._body import Body, OptionalName, Seen
from station.web._api._records._filters import FilterQuery
from station.web._site import Reader, TheSite

router = APIRouter(tags=["quality"])


class DecisionRequest(Body):
    records: list[Name] = Field(min_length=1, max_length=1000)
    decision: Decision
    reason: Line
    seen: Seen = None


class Resumption(Body):
    recipe: Name
    reason: Line


class BaselineRequest(Body):
    recipe: Name
    characteristic: OptionalName = None
    station: OptionalName = None
    lot: OptionalName = None
    since: Day | None = None
    until: Day | None = None
    hours: str | None = Field(default=None, max_length=20)
    trace: OptionalName = None
    value: OptionalName = None
    last: int = Field(default=125, ge=1, le=5000)


class AlarmAnswer(Body):
    cause: Line
    action: Line


@router.post("/decisions", status_code=204)
def decisions(user: Inspector, wanted: DecisionRequest, site: TheSite) -> None:
    decide(site.store, wanted.records, wanted.decision, wanted.reason, user.name, wanted.seen)
    site.bench.refresh()


@router.post("/sampling/resume", status_code=204)
def resume(user: Inspector, wanted: Resumption, site: TheSite) -> None:
    """After five lots were not accepted under tightened inspection. It goes on tightened."""
    resume_sampling(site.store, wanted.recipe, wanted.reason, user.name)


@router.post("/baselines", status_code=204)
def freeze(user: Inspector, wanted: BaselineRequest, site: TheSite) -> None:
    """Freeze a recipe's control limits on the last parts that match."""
    filters = wanted.model_dump(exclude={"last", "characteristic"}, exclude_none=True)
    parts = validated(FilterQuery, filters).wanted()
    site.catch_up(parts)
    freeze_baseline(site.store, parts, wanted.last, user.name, wanted.characteristic)
    site.bench.refresh()


@router.post("/notices/test", status_code=204)
def test_notices(user: Inspector, site: TheSite) -> None:
    """Sends a message by each way under [notify]. `GET /links` tells how that went."""
    if not site.links.notifies:
        raise ConflictError(say("no_notify", "The settings name no e-mail and no webhook."))
    site.store.journal.append(Noticed.trial(user.name), user.name)


@router.get("/alarms")
def alarms(_: Anyone, site: TheSite, language: Reader) -> list[AlarmView]:
    """Those that nobody has answered."""
    return [AlarmView.of(alarm, language) for alarm in site.store.control.open_alarms()]


@router.post("/alarms/{alarm_id}/answer", status_code=204)
def answer_alarm(user: Anyone, alarm_id: str, given: AlarmAnswer, site: TheSite) -> None:
    answer = AlarmAnswered(alarm=alarm_id, cause=given.cause, action=given.action)
    site.store.control.answer(answer, user.name)
    site.bench.refresh()
