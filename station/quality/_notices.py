"""Enters each notice for QA in the journal, once. The plant links send it from there."""

from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlencode

from station.lots import OpenFinding
from station.model import NELSON_RULES, LotState, Message, Noticed, Topic, now, say
from station.quality._overview._attention import tools_due
from station.quality._setup._catalogue import Catalogue
from station.quality._setup._tools import Tool
from station.store import Alarm, Lot, Store

_ACTOR, _MOST_LOTS = "station", 10_000
# For this long an alarm gives a notice, even if it has been answered.
_FRESH = timedelta(days=1)


class Notices:
    """A plant gives notices for all its benches; any other station, only for itself."""

    def __init__(self, store: Store, *, plant: bool) -> None:
        self._store, self._plant = store, plant
        self._catalogue = Catalogue(store)
        self._told: set[str] | None = None

    def look(self) -> None:
        journal = self._store.journal
        if self._told is None:
            self._told = {event.key for _, event in journal.every(Noticed)}
        for notice in (*self._alarms(), *self._findings(), *self._calibrations()):
            if notice.key not in self._told:
                journal.append(notice, _ACTOR)
                self._told.add(notice.key)

    def _alarms(self) -> Iterator[Noticed]:
        control = self._store.control
        fresh = (alarm for alarm in control.last_alarms() if now() - alarm.at < _FRESH)
        for alarm in (*control.open_alarms(), *fresh):
            if self._plant or alarm.station == self._store.station:
                yield _of_alarm(alarm)

    def _findings(self) -> Iterator[Noticed]:
        """Any finding on a released lot, and the held portions of runs in progress."""
        if self._store.joined:
            return
        own = None if self._plant else self._store.station
        for lot in self._store.lots.page(
            _MOST_LOTS, state=LotState.RELEASED, station=own, with_findings=True
        ):
            text = say("finding.headline", "The released lot {lot} has a new finding", lot=lot.name)
            yield from (_of_finding(lot, finding, text) for finding in lot.summary.findings)
        for lot in self._store.lots.running(own):
            text = say("portion.headline", "A portion of the run {lot} is held", lot=lot.name)
            for finding in lot.summary.findings:
                if finding.is_on_a_portion:
                    yield _of_finding(lot, finding, text)

    def _calibrations(self) -> Iterator[Noticed]:
        stations = self._store.documents.stations() if self._plant else [self._store.station]
        follows = self._store.joined
        for station in stations:
            for tool in tools_due(self._catalogue, station):
                if tool.due_soon and not (follows and tool.document.origin):
                    yield _of_tool(tool)


def _of_finding(lot: Lot, finding: OpenFinding, headline: Message) -> Noticed:
    return Noticed(
        topic=Topic.FINDING,
        key=f"finding/{lot.station}/{lot.name}/{finding.id}",
        headline=headline,
        detail=finding.message,
        page=f"/lot?{urlencode({'name': lot.name, 'station': lot.station})}",
    )


def _of_alarm(alarm: Alarm) -> Noticed:
    raised = alarm.raised
    return Noticed(
        topic=Topic.ALARM,
        key=f"alarm/{raised.id}",
        headline=say(
            "alarm.headline", "Alarm on {recipe}, lot {lot}", recipe=raised.recipe, lot=raised.lot
        ),
        detail=say(
            "alarm.detail",
            "The control chart at {station} shows {pattern} (rule {rule}).",
            station=alarm.station,
            pattern=NELSON_RULES[raised.rule],
            rule=raised.rule,
        ).model_copy(update={"place": (raised.charted.label,) if raised.charted else ()}),
        page=f"/records/{raised.record}",
    )


def _of_tool(tool: Tool) -> Noticed:
    """The key gives one notice when the calibration falls due soon, and one when it runs out."""
    name, station, day = tool.tooling.id, tool.document.station, tool.tooling.calibration_due
    late = tool.days_left < 0
    overdue = say("overdue", "The calibration of {name} has run out", name=name)
    due = say("due.headline", "The calibration of {name} is falling due", name=name)
    return Noticed(
        topic=Topic.CALIBRATION,
        key=f"calibration/{station}/{name}/{day}/{'late' if late else 'near'}",
        headline=overdue if late else due,
        detail=say("due.last_day", "Its last day at {station} is {day}.", station=station, day=day),
        page="/overview",
    )
