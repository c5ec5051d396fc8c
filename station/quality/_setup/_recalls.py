"""Recalling a tool: which of its calibrations is meant, and from which day."""

from dataclasses import dataclass
from datetime import date

from station.lots import calibrations, concerns_newest, last_good_day
from station.model import DocumentKind, InputError, ToolRecalled, Version, say
from station.store import Store


@dataclass(frozen=True)
class Recall:
    """It covers `tooling` and its earlier versions, and `stops` the tool unless a later is good."""

    tooling: Version
    since: date
    stops: bool
    recalibrated: bool


def plan_recall(
    store: Store, tooling: str, since: date | None = None, stop: bool | None = None
) -> Recall:
    """What is not given is taken from the tool's calibrations and their use."""
    versions = store.documents.history(DocumentKind.TOOLING, tooling)
    today = store.clock().date()
    *earlier, newest = calibrations(versions)
    used = store.recalls.was_used(newest.versions[0].ref)
    # A plant cannot be sure that no bench has used the newest calibration, so it recalls that too.
    unsure = not used and since in (None, newest.day) and bool(store.benches.names())
    since = since or min(last_good_day(versions, newest_used=used), today)
    if since > today:
        raise InputError(say("future_date", "This day has not come yet.").at("since"))
    if not earlier:
        return Recall(versions[0].ref, since, stops=True, recalibrated=False)
    before = earlier[-1].versions[-1].ref
    if stop is None:
        only_earlier = not used and bool(store.recalls.touched(before, since))
        stop = unsure or concerns_newest(versions, since, today, only_earlier_used=only_earlier)
    return Recall(versions[0].ref if stop else before, since, stop, recalibrated=True)


def recall_tool(store: Store, recall: Recall, reason: str, actor: str) -> int:
    """Gives how many records became suspect."""
    store.documents.require_own(DocumentKind.TOOLING, recall.tooling.id)
    event = ToolRecalled(tooling=recall.tooling, since=recall.since, reason=reason)
    return store.recalls.enter(event, actor)
