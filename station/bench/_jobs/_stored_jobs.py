"""Reads and writes jobs in the store. It blocks, so it runs on the store writer's thread."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob, Briefing
from station.bench._jobs._commissioned import commissioning_of
from station.bench._jobs._orders import Order, labels_of
from station.bench._jobs._study_blockers import study_blockers
from station.bench._jobs._zero import JobZero
from station.judgement import calibration_problems, tooling_problems
from station.learning import KnownStandard, standard_for, teaches_the_ram
from station.lots import Summary
from station.methods import Setup, lone_deviations, parse_recipe
from station.model import (
    ConflictError,
    DocumentKind,
    InputError,
    Job,
    JobChosen,
    Kind,
    Message,
    NotFoundError,
    Purpose,
    Record,
    Rules,
    StoredStudy,
    StudyClosed,
    Uncertainty,
    now,
    say,
)
from station.store import Filter, Store
from station.studies import InForce, conclude, scatter_of

_ALARM = say(
    "alarm_unanswered", "The control chart gave an alarm. Enter its cause and what was done."
)


# The ram is learnt from so many strokes, and the scatter of zeros from so many zeros.
_RECENT_STROKES, _RECENT_ZEROS = 40, 20


class Jobs:
    def __init__(self, store: Store, rules: Rules, rig: Rig) -> None:
        self._store, self._rig = store, rig
        self._standard: tuple[object, KnownStandard | None] = None, None
        self._scatters: dict[str, Uncertainty] = {}
        [(self.rules, _)] = store.documents.add([rules], "settings")

    def resume(self) -> ActiveJob | None:
        for entry, chosen in self._store.journal.newest(JobChosen, 1):
            if chosen.job and self._has_its_documents(chosen.job):
                self._store.evaluations.catch_up(chosen.job.lot, wholly=bool(chosen.job.check))
                active_job = self._load(chosen.job)
                firsts = Filter(station=self._store.station, lot=chosen.job.lot, first=True)
                for record in self._last(firsts, active_job.setup.recipe.charting.subgroup):
                    if record.number > entry.number:
                        active_job.add_to_subgroup(record)
                return active_job
        return None

    def _has_its_documents(self, job: Job) -> bool:
        """A salvage may have lost one. No part is measured by a version that stands in for it."""
        try:
            for kind, ref in job.documents:
                self._store.documents.get(kind, ref)
        except NotFoundError:
            return False
        return True

    def for_lot(self, order: Order) -> ActiveJob:
        documents = self._store.documents
        recipe = parse_recipe(documents.newest(DocumentKind.RECIPE, order.recipe).content)
        active = self._active_as(order)
        if not active:
            documents.require_in_use(order.recipe, order.tooling)
        labels = labels_of(self._store, order, recipe, active)
        active_job = self._load(documents.job(order.recipe, order.tooling, station=None, **labels))
        active_job.setup.require_fit()
        if active_job.setup.plan.traceable and not active_job.job.melt:
            raise InputError(say("melt_needed", "Enter the melt number."))
        active_job.zero.remounted = order.remounted
        return active_job

    def for_study(self, study_id: str) -> ActiveJob:
        stored = self._store.studies.get(study_id)
        if stored.ending or stored.station != self._store.station:
            raise ConflictError(say("study_not_open", "This study is not open on this bench."))
        return self._load(stored.study.job)

    def begin(self, active_job: ActiveJob, actor: str) -> None:
        chosen = JobChosen(job=active_job.job, remounted=active_job.zero.remounted)
        self._store.journal.append(chosen, actor)
        if active_job.job.given() or active_job.job.purpose is not Purpose.FINAL:
            self._store.evaluations.catch_up(active_job.job.lot)
            active_job.brief(self.briefing(active_job.job, active_job.setup))

    def end(self, active_job: ActiveJob, actor: str) -> None:
        """End the job. Its study is concluded only if complete and checked by a closing zero."""
        if active_job.job.study and not active_job.zero.unchecked:
            self._conclude(active_job.job.study, actor)
        self._store.journal.append(JobChosen(), actor)

    def briefing(self, job: Job, setup: Setup) -> Briefing:
        standard = self._standard_for(job, setup)
        job = job.model_copy(update={"standard": standard.ref if standard else None})
        holds = tuple(self._store.cycles.holds(job))
        if standard:
            holds += tuple(calibration_problems(standard.standard, now().date()))
        holds = (*filter(None, (setup.unsound, *lone_deviations(setup.recipe))), *holds)
        if job.study:
            progress = self._study_progress(job.study)
            return replace(progress, holds=holds + progress.holds)
        studies = InForce(self._store.studies.all(self._store.station), setup)
        scatter = self._scatter(studies.of_the_gauge)
        alarms = tuple(self._store.control.open_alarms(job.recipe.id))
        if any(alarm.raised.blocking for alarm in alarms):
            holds += (_ALARM,)
        tooling = job.tooling.id if job.tooling else None
        newest = self._store.documents.job(job.recipe.id, tooling, lot=job.lot)
        has_newer_tools = (newest.tooling, newest.devices) != (job.tooling, job.devices)
        if has_newer_tools:
            holds += tuple(self._newer_problems(job, setup, newest))
        frozen = self._store.control.baselines(job.recipe.id).values()
        lot = self._store.lots.own(job.lot)
        summary = lot.summary if lot else Summary()
        return Briefing(
            holds + tuple(study_blockers(studies, setup, scatter)),
            studies.uncertainty,
            scatter=scatter,
            baselines=tuple(baseline for _, baseline in frozen),
            alarms=alarms,
            coverage=summary.of_recipe(job.recipe.id),
            awaited=summary.awaited.get(job.recipe.id, ()),
            in_doubt=summary.tally.in_doubt,
            outdated=has_newer_tools or newest.recipe != job.recipe,
            standard=standard,
            run=summary.run_of(job.recipe.id),
        )

    def _standard_for(self, job: Job, setup: Setup) -> KnownStandard | None:
        """Kept until anything that bears on it changes, since the bench asks every second."""
        store = self._store
        if not store.documents.standards_on(job.tooling.id if job.tooling else None):
            return None
        changes = store.documents.last_change(), store.cycles.last_check(), now().date()
        as_of = job.recipe, job.tooling, job.study, changes
        if self._standard[0] != as_of:
            self._standard = as_of, standard_for(store, job, setup)
        return self._standard[1]

    def _active_as(self, order: Order) -> Job | None:
        chosen = self._store.journal.latest(JobChosen)
        job = chosen.job if chosen else None
        if job is None:
            return None
        ours = job.recipe.id, job.tooling.id if job.tooling else None, job.lot, job.purpose
        return job if ours == (order.recipe, order.tooling, order.lot, order.purpose) else None

    def _scatter(self, stored: StoredStudy | None) -> Uncertainty | None:
        if stored is None:
            return None
        study = stored.study
        if study.id not in self._scatters:
            values = [value for value in self._store.studies.values(stored) if value is not None]
            sigma = scatter_of(study, values)
            self._scatters[study.id] = Uncertainty(study=study.id, value_mm=sigma)
        return self._scatters[study.id]

    def _study_progress(self, study_id: str) -> Briefing:
        studies = self._store.studies
        stored = studies.get(study_id)
        if stored.ending:
            return Briefing((say("study_closed", "This study is over. End the job."),))
        empty = (slot for slot, record in enumerate(studies.strokes(stored)) if record is None)
        return Briefing(study=stored.study, slot=next(empty, None))

    def _conclude(self, study_id: str, actor: str) -> None:
        stored = self._store.studies.get(study_id)
        records = [record for record in self._store.studies.strokes(stored) if record]
        if stored.ending is None and len(records) == len(stored.study.slots):
            result = conclude(stored.study, [record.value for record in records])
            ids = tuple(record.id for record in records)
            closed = StudyClosed(study=study_id, records=ids, result=result)
            self._store.studies.close(closed, actor)

    def _newer_problems(self, job: Job, setup: Setup, newest: Job) -> Iterator[Message]:
        """Problems that newer versions of its tooling and devices show for the running job."""
        today = self._set_up(newest.model_copy(update={"recipe": job.recipe}))
        yield from tooling_problems(today, now().date())
        for device in setup.devices:
            there = [(d.id, d.serial_number) for d in today.devices if d.post == device.post]
            if there != [(device.id, device.serial_number)]:
                yield say(
                    "device_replaced",
                    "{device} is no longer the one in use. End the job and choose it again.",
                    device=device.id,
                )

    def _set_up(self, job: Job) -> Setup:
        return self._store.documents.setup(job, self.rules.ref)

    def _load(self, job: Job) -> ActiveJob:
        """The job with its last zero, which is void but can still be checked."""
        setup = self._set_up(job)
        tooling = job.tooling.id if job.tooling else None
        alike = Filter(station=self._store.station, tooling=tooling, judged=True)
        alike = alike if tooling else replace(alike, recipe=job.recipe.id)
        strokes = self._last(
            replace(alike, kind=None), _RECENT_STROKES if setup.plan.part.loads else 0
        )
        active_job = ActiveJob(
            job,
            setup,
            Briefing(),
            self._rig.thermometers,
            commissioning_of(self._store, self._rig.wiring, setup),
            recent=deque(filter(teaches_the_ram, strokes), _RECENT_STROKES),
            zeros=deque(self._last(replace(alike, kind=Kind.ZERO), _RECENT_ZEROS), _RECENT_ZEROS),
        )
        active_job.brief(self.briefing(job, setup))
        active_job.zero = self._last_zero(active_job)
        its_parts = Filter(station=self._store.station, lot=job.lot, recipe=job.recipe.id)
        for last in self._last(its_parts, 1):
            # The pieces of an earlier check have gone back to their press.
            is_ours = last.cycle.job.check == job.check and job.purpose is not Purpose.SETUP
            active_job.last_part = last if is_ours else None
        return active_job

    def _last(self, wanted: Filter, most: int) -> list[Record]:
        return self._store.records.page(wanted, most).items[::-1] if most else []

    def _last_zero(self, active_job: ActiveJob) -> JobZero:
        job, cycles, zero = active_job.job, self._store.cycles, JobZero()
        last = cycles.last_zero(job)
        gauges = {read.indicator for read in active_job.setup.plan.part.reads}
        if not (last and last.verdict.zero and set(last.verdict.zero.readings) == gauges):
            return zero
        zero.adopt(last)
        if zero.in_use and not cycles.was_checked(last):
            kind = Kind.STUDY if job.study else Kind.PART
            on_it = Filter(kind=kind, lot=job.lot, zero=zero.in_use.record, judged=True)
            zero.unchecked = self._store.records.counts(on_it).total()
        # If other tooling was mounted since, the old zero is kept only for unchecked parts.
        is_still_mounted = cycles.last_tooling() == (job.tooling.id if job.tooling else None)
        return zero if zero.unchecked or is_still_mounted else JobZero()
