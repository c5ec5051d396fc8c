"""What needs QA today."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from station.learning import KnownStandard, known_standard
from station.model import DocumentKind, LotState, Message, Rules, StoredStudy, StudyKind, now
from station.quality._lots._presses import Press, presses
from station.quality._setup._catalogue import Catalogue
from station.quality._setup._tools import DUE_SOON_DAYS, Tool
from station.store import Alarm, Lot, Store

MOST_LOTS = 200


@dataclass(frozen=True)
class DueStudy:
    """With no `day`, it is due now: `last` has failed or is only planned, or there is none."""

    station: str
    last: StoredStudy | None
    day: date | None = None

    @property
    def is_planned(self) -> bool:
        return bool(self.last and not self.last.ending)

    @property
    def is_late(self) -> bool:
        return self.day < now().date() if self.day else not self.is_planned


@dataclass(frozen=True)
class Attention:
    """`waiting` are closed or held. Of the `troubled`, the released come first."""

    waiting: list[Lot]
    troubled: list[Lot]
    alarms: list[Alarm]
    tools: list[Tool]
    studies: list[DueStudy]
    # This station's check standards that wait for a signature, or have stopped the bench.
    standards: list[KnownStandard]
    damage: list[Message]
    presses: list[Press]

    @property
    def findings(self) -> int:
        return sum(len(lot.summary.findings) for lot in self.troubled)


def attention(store: Store, catalogue: Catalogue) -> Attention:
    """Goes by the stored lot evaluations. Only those of runs are brought up to date."""
    lots, stations = store.lots, store.documents.stations()
    closed = lots.page(MOST_LOTS, state=LotState.CLOSED)
    waiting = [*closed, *lots.page(MOST_LOTS, state=LotState.HELD)]
    troubled = sorted(lots.page(MOST_LOTS, with_findings=True), key=lambda lot: not lot.in_doubt)
    tools = [tool for station in stations for tool in tools_due(catalogue, station)]
    return Attention(
        [] if store.joined else sorted(waiting, key=lambda lot: lot.number),
        [] if store.joined else troubled,
        store.control.open_alarms(),
        sorted(tools, key=lambda tool: (not tool.recalled, tool.days_left)),
        sorted(_studies_due(store, stations), key=lambda due: (not due.is_late, due.is_planned)),
        list(_standards_in_need(store, catalogue)),
        [what for _, what in store.damage.open()],
        presses(store),
    )


def tools_due(catalogue: Catalogue, station: str) -> list[Tool]:
    tools = catalogue.tools(station, own=True)
    return [tool for tool in tools if tool.in_use and (tool.recalled or tool.due_soon)]


def _standards_in_need(store: Store, catalogue: Catalogue) -> Iterator[KnownStandard]:
    for tool in catalogue.tools():
        if tool.standard and tool.in_use:
            known = known_standard(store, tool.document)
            if known.unsigned or known.control.owed:
                yield known


def _studies_due(store: Store, stations: list[str]) -> Iterator[DueStudy]:
    studies = store.studies.all()
    yield from (DueStudy(each.station, each) for each in studies if not each.ending)
    for station in stations:
        rules = store.documents.current(DocumentKind.RULES, station)
        days = Rules.model_validate(rules[0].content).verification_days if rules else None
        own = [each for each in studies if each.station == station and each.result]
        last = {(s.study.kind, s.study.band): s for s in sorted(own, key=lambda s: s.closed_number)}
        for (kind, _), stored in last.items():
            if stored.result and not stored.result.passed:
                yield DueStudy(station, stored)
            elif days and stored.closed_at and kind is StudyKind.UNCERTAINTY:
                day = (stored.closed_at + timedelta(days)).date()
                if (day - now().date()).days <= DUE_SOON_DAYS:
                    yield DueStudy(station, stored, day)
        if days and not any(kind is StudyKind.UNCERTAINTY for kind, _ in last):
            yield DueStudy(station, None)
