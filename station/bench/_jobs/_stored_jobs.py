"""Jobs as the store knows them. All of this blocks, so it runs on the ledger's thread."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from station.bench._devices._thermometer import Thermometers
from station.bench._jobs._active_job import ActiveJob, Briefing
from station.bench._jobs._orders import Order, labels_of
from station.bench._jobs._verification import Verification
from station.bench._jobs._zero import JobZero
from station.judgement import first_after, tooling_problems
from station.learning import Experience, ToolPast
from station.lots import Summary
from station.methods import Setup, parse_recipe
from station.model import (
    ConflictError,
    DocumentKind,
    InputError,
    Job,
    JobChosen,
    Message,
    Rules,
    StoredStudy,
    StudyClosed,
    Uncertainty,
    now,
    say,
)
from station.store import Filter, Store
from station.studies import InForce, conclude, scatter_of


class Jobs:
    def __init__(self, store: Store, rules: Rules, thermometers: Thermometers | None) -> None:
        self._store, self._thermometers = store, thermometers
        self._scatters: dict[str, Uncertainty] = {}
        [(self.rules, _)] = store.documents.add([rules], "settings")

    def resume(self) -> ActiveJob | None:
        chosen = self._store.journal.latest(JobChosen)
        if not (chosen and chosen.job):
            return None
        active_job = self._load(chosen.job)
        if chosen.remounted and not self._store.cycles.zeroed_since_the_job_was_chosen():
            active_job.remount()
        return active_job

    def for_lot(self, order: Order) -> ActiveJob:
        documents = self._store.documents
        recipe = parse_recipe(documents.newest(DocumentKind.RECIPE, order.recipe).content)
        if not self._is_in_hand(order):
            documents.require_in_use(order.recipe, order.tooling)
        labels = labels_of(self._store, order, recipe)
        active_job = self._load(documents.job(order.recipe, order.tooling, station=None, **labels))
        active_job.setup.require_fit()
        if active_job.setup.plan.traceable and not order.melt:
            raise InputError(say("melt_needed", "Enter the melt number."))
        if order.remounted:
            active_job.remount()
        return active_job

    def for_study(self, study_id: str) -> ActiveJob:
        stored = self._store.studies.get(study_id)
        if stored.ending or stored.station != self._store.station:
            raise ConflictError(say("study_not_open", "This study is not open on this bench."))
        return self._load(stored.study.job)

    def begin(self, active_job: ActiveJob, actor: str) -> None:
        self._store.journal.append(
            JobChosen(job=active_job.job, remounted=active_job.zero.remounted), actor
        )
        if active_job.job.given():
            self._store.evaluations.catch_up(active_job.job.lot)
            active_job.briefing = self.briefing(active_job.job, active_job.setup)

    def end(self, active_job: ActiveJob, actor: str) -> None:
        """A study is concluded if it is whole and checked; otherwise it stays open."""
        if active_job.job.study and not active_job.zero.unchecked:
            self._conclude(active_job.job.study, actor)
        self._store.journal.append(JobChosen(), actor)

    def briefing(self, job: Job, setup: Setup) -> Briefing:
        holds = (*filter(None, [setup.unsound]), *self._store.cycles.holds(job))
        if job.study:
            progress = self._study_progress(job.study)
            return replace(progress, holds=holds + progress.holds)
        studies = InForce(self._store.studies.all(self._store.station), setup)
        scatter = self._scatter(studies.of_the_gauge)
        alarms = tuple(self._store.control.open_alarms(job.recipe.id))
        if any(alarm.raised.blocking for alarm in alarms):
            holds += (
                say(
                    "alarm_unanswered",
                    "The control chart gave an alarm. Enter its cause and what was done.",
                ),
            )
        newest = self._store.documents.job(
            job.recipe.id, job.tooling.id if job.tooling else None, lot=job.lot
        )
        if newest.tools != job.tools:
            holds += tuple(self._overtaken(job, setup, newest))
        frozen = self._store.control.baselines(job.recipe.id).values()
        lot = self._store.lots.own(job.lot)
        summary = lot.summary if lot else Summary()
        return Briefing(
            holds + tuple(Verification(studies, setup, scatter).blockers()),
            studies.uncertainty,
            scatter=scatter,
            baselines=tuple(baseline for _, baseline in frozen),
            alarms=alarms,
            coverage=summary.of_recipe(job.recipe.id),
            awaited=summary.awaited.get(job.recipe.id, ()),
            in_doubt=summary.tally.in_doubt,
            outdated=(newest.recipe, newest.tools) != (job.recipe, job.tools),
        )

    def _is_in_hand(self, order: Order) -> bool:
        chosen = self._store.journal.latest(JobChosen)
        if not (job := chosen.job if chosen else None):
            return False
        tooling = job.tooling.id if job.tooling else None
        return (job.recipe.id, tooling, job.lot) == (order.recipe, order.tooling, order.lot)

    def _scatter(self, stored: StoredStudy | None) -> Uncertainty | None:
        if stored and (study := stored.study).id not in self._scatters:
            values = [value for value in self._store.studies.values(stored) if value is not None]
            self._scatters[study.id] = Uncertainty(
                study=study.id, value_mm=scatter_of(study, values)
            )
        return self._scatters[stored.study.id] if stored else None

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
            self._store.studies.close(
                StudyClosed(study=study_id, records=ids, result=result), actor
            )

    def _overtaken(self, job: Job, setup: Setup, newest: Job) -> Iterator[Message]:
        """What a new calibration has found wrong is wrong for the running job too."""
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
        experience = Experience.recalled(self._store, job, setup)
        loads_of = cache(lambda recipe: self._set_up(Job(recipe=recipe, lot="")).plan.part.loads)
        past = ToolPast.recalled(
            self._store,
            job,
            lambda any_job: max((x.force_n for x in loads_of(any_job.recipe)), default=None),
        )
        active_job = ActiveJob(
            job, setup, self.briefing(job, setup), self._thermometers, experience, past
        )
        last = self._store.cycles.last_zero(job)
        indicators = {read.indicator for read in setup.plan.part.reads}
        if last and last.verdict.zero and set(last.verdict.zero.readings) == indicators:
            counts = self._store.records.counts(
                Filter(kind=active_job.kind, lot=job.lot, zero=last.id)
            )
            unchecked = sum(count for outcome, count in counts.items() if outcome.judged)
            # Tooling that has been off the bench since never reads the same, and need not.
            if unchecked or self._store.cycles.last_tooling() == (job.tooling and job.tooling.id):
                active_job.zero = JobZero(last.verdict.zero, unchecked, first_after(last))
        return active_job
