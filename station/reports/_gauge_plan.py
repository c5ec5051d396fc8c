"""For each gauge of a part: which studies it needs, and whether they are done, passed and due."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from urllib.parse import urlencode

from station import statistics
from station.language import STUDIES, Language
from station.learning import readings_of
from station.methods import Setup
from station.model import Document, DocumentKind, Limit, Outcome, StoredStudy, StudyKind
from station.reports._layouts._msa import stability_report
from station.reports._layouts._phrases import period
from station.reports._layouts._report import Report, Verdict
from station.reports._study import study_verdict
from station.store import Store
from station.studies import InForce

_OF_VALUES = (StudyKind.TYPE1, StudyKind.LINEARITY, StudyKind.GRR)
_DAYS_A_MONTH = 365.25 / 12
# A check standard is read at each job, so these are its last weeks.
_READINGS_CHARTED = 50


@dataclass(frozen=True)
class StudyState:
    """With no `verdict` it has not been done. `address` is that of its page."""

    title: str
    verdict: Verdict | None = None
    done: date | None = None
    due: date | None = None
    address: str | None = None
    is_planned: bool = False

    def word(self, today: date, language: Language) -> str:
        _ = language.text
        if self.verdict is None:
            return _("Planned") if self.is_planned else _("Never made")
        is_late = self.verdict.passed and self.due is not None and self.due < today
        return _("Overdue") if is_late else self.verdict.text

    def holds(self, today: date) -> bool:
        is_sure = self.verdict is not None and self.verdict.passed and not self.verdict.doubtful
        return is_sure and (self.due is None or today <= self.due)


@dataclass(frozen=True)
class GaugeStudies:
    recipe: str
    limit: Limit
    gauge: str
    studies: Sequence[StudyState]


def gauge_of(setup: Setup, name: str, language: Language) -> str:
    """What a characteristic is measured with."""
    _ = language.text
    for own in setup.recipe.characteristics:
        if name == own.name or name.startswith(f"{own.name}_"):
            by_hand = _("By eye") if own.type == "yes-no" else _("Hand gauge, typed")
            return _("Worked out") if own.formula else own.gauge or by_hand
    tools = [each.id for each in (setup.tooling, *setup.devices) if each]
    return ", ".join(tools) or _(setup.method.title)


class GaugePlan:
    """Of one bench. A study holds for so many `months`."""

    def __init__(self, store: Store, station: str, months: int, language: Language) -> None:
        self._store, self._station, self._language = store, station, language
        self._holds_for = timedelta(round(months * _DAYS_A_MONTH))
        self._studies = store.studies.all(station)

    def of(self, setup: Setup) -> Iterator[GaugeStudies]:
        """A method's own limits all rest on the gauge of its first."""
        own = {each.name for each in setup.recipe.characteristics if not each.formula}
        first, *others = setup.plan.limits
        for limit in (first, *(each for each in others if each.name in own)):
            name = None if limit == first else limit.name
            kinds = [StudyKind.ATTRIBUTE] if limit.attribute else _OF_VALUES
            states = [self._last(setup, kind, name) for kind in kinds]
            if limit == first:
                states += self._of_the_bench(setup)
            gauge = gauge_of(setup, limit.name, self._language)
            yield GaugeStudies(setup.recipe.id, limit, gauge, states)

    def _last(self, setup: Setup, kind: StudyKind, characteristic: str | None) -> StudyState:
        # Agreement on the whole verdict covers each of its questions.
        wanted = {characteristic, None} if kind is StudyKind.ATTRIBUTE else {characteristic}
        its = [
            each
            for each in self._studies
            if (each.study.kind, each.study.job.recipe.id) == (kind, setup.recipe.id)
            and each.study.characteristic in wanted
        ]
        finished = max((x for x in its if x.finished), key=lambda x: x.closed_number, default=None)
        return self._state(kind, finished, is_planned=any(not each.ending for each in its))

    def _state(self, kind: StudyKind, last: StoredStudy | None, *, is_planned: bool) -> StudyState:
        _ = self._language.text
        if last is None or last.closed_at is None:
            return StudyState(_(STUDIES[kind]), is_planned=is_planned)
        verdict = study_verdict(self._store, last, self._language)
        done = last.closed_at.date()
        return StudyState(
            _(STUDIES[kind]),
            verdict or Verdict(False, _("Not conclusive"), doubtful=True),
            done,
            done + self._holds_for,
            f"/studies/{last.study.id}",
            is_planned,
        )

    def _of_the_bench(self, setup: Setup) -> Iterator[StudyState]:
        _ = self._language.text
        if setup.plan.rig_limits:
            last = InForce(self._studies, setup).of_its_band
            yield self._state(StudyKind.UNCERTAINTY, last, is_planned=False)
        if not setup.checked:
            return
        tools = self._store.documents.current(DocumentKind.TOOLING, self._station)
        standards = (each for each in tools if each.content.get("recipe") == setup.recipe.id)
        read = [(x, last) for x in standards for last in readings_of(self._store, x, 1)]
        if not read:
            yield StudyState(_("Stability"))
            return
        standard, last_reading = max(read, key=lambda pair: pair[1].number)
        verdict = standard_stability(self._store, standard, self._language).verdict
        day = last_reading.cycle.started_at.date()
        address = f"/studies/stability?{urlencode({'id': standard.id, 'station': self._station})}"
        yield StudyState(_("Stability"), verdict, day, day + self._holds_for, address)


def standard_stability(store: Store, standard: Document, language: Language) -> Report:
    """From the last readings of a check standard, each less the value that it then had."""
    _ = language.text
    readings = readings_of(store, standard, _READINGS_CHARTED)
    known = [(x, x.cycle.reference_mm) for x in readings if x.cycle.reference_mm is not None]
    facts = {_("Check standard"): standard.id, _("Station"): standard.station}
    if len(known) < 2:
        few = _("It takes {count} readings.", count=statistics.ENOUGH_FOR_STABILITY)
        verdict = Verdict(True, _("Not conclusive"), few, doubtful=True)
        return Report(_("Stability"), standard.id, [verdict], language=language)
    facts[_("Period")] = period([record.cycle.started_at for record, _value in known], language)
    series = [x for take in store.records.evidence(known[-1][0].id).takes for x in take.series]
    step = float(max(each.step_mm or 0 for each in series))
    found = statistics.stability([float(record.value - value) for record, value in known], step)
    outs = sum(record.verdict.outcome is Outcome.FAIL for record, _value in known)
    return stability_report(found, facts, language, outs=outs)
