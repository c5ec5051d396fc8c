"""Begins the bench's active job, keeps its briefing up to date, and ends it."""

from collections.abc import Callable
from contextlib import suppress

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._check_standard import enter_a_standard
from station.bench._jobs._stored_jobs import Jobs
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.methods import Setup
from station.model import (
    BaselineFrozen,
    ConflictError,
    Kind,
    Outcome,
    Record,
    UnavailableError,
    say,
)
from station.store import Store

NO_JOB = say("no_job", "Choose a job.")

# Looks at the control chart after each part, and stores any alarm.
Monitor = Callable[[Store, Setup, BaselineFrozen, Record], None]


class JobKeeper:
    """The bench sees to it that no cycle runs while the job changes."""

    jobs: Jobs

    def __init__(
        self, writer: StoreWriter, rig: Rig, changed: Signal, monitor: Monitor | None
    ) -> None:
        self._writer, self._store, self._rig = writer, writer.store, rig
        self._changed, self._monitor = changed, monitor
        self.active_job: ActiveJob | None = None
        self._previous: ActiveJob | None = None

    @property
    def current(self) -> ActiveJob:
        if self.active_job is None:
            raise ConflictError(NO_JOB)
        return self.active_job

    async def resume(self, jobs: Jobs) -> None:
        self.jobs = jobs
        active_job = await self._writer.call(jobs.resume)
        if active_job:
            self._activate(active_job)

    async def begin(self, active_job: ActiveJob, actor: str) -> bool:
        """Make this the active job. Gives False if it is active already."""
        current = self.active_job
        if current and current.job == active_job.job and not active_job.zero.remounted:
            current.ending = False
            return False
        await self._writer.call(self.jobs.begin, active_job, actor)
        if self._previous:
            active_job.follow(self._previous, self._rig.epochs(active_job.setup.plan.part))
        self._activate(active_job)
        return True

    def forget_the_last_job(self) -> None:
        self._previous = None

    def _activate(self, active_job: ActiveJob) -> None:
        self.active_job = self._previous = active_job
        loads = active_job.setup.plan.part.loads
        if self._rig.supervisor and loads:
            self._rig.supervisor.expect(loads[0], active_job.setup.rules)

    async def end(self, actor: str, *, unchecked: bool = False) -> None:
        active_job = self.current
        if active_job.zero.unchecked and active_job.setup.plan.zero and not unchecked:
            active_job.ending = True
        else:
            await self._writer.call(self.jobs.end, active_job, actor)
            self.active_job = None

    async def keep_as_standard(self, part: Record, actor: str) -> None:
        await self._writer.call(enter_a_standard, self._store, self.current.job, part, actor)
        await self.review()

    async def review(self) -> None:
        active_job = self.active_job
        if active_job:
            briefing = await self._writer.call(self.jobs.briefing, active_job.job, active_job.setup)
            if briefing != active_job.briefing:
                active_job.brief(briefing)
                self._changed.fire()

    async def follow_up(self, record: Record) -> None:
        """Do what follows from a stored record. Housekeeping or End job retries what fails."""
        active_job, operator = self.current, record.cycle.operator
        charted = active_job.briefing.baselines and record.counts
        is_counted = record.cycle.kind is Kind.VERIFICATION or active_job.job.study
        if charted or is_counted or _changes_coverage(active_job, record):
            await self._writer.write_or_queue(self._update_briefing, active_job, record)
        with suppress(UnavailableError):
            if active_job.is_ending and not active_job.zero.unchecked:
                await self.end(operator)

    def _update_briefing(self, active_job: ActiveJob, record: Record) -> None:
        """Runs on the store writer's thread. The next part waits, as an alarm may come of it."""
        if self._monitor and record.counts:
            for baseline in active_job.briefing.baselines:
                self._monitor(self._store, active_job.setup, baseline, record)
        if _changes_coverage(active_job, record):
            self._store.evaluations.catch_up(active_job.job.lot)
        active_job.brief(self.jobs.briefing(active_job.job, active_job.setup))


def _changes_coverage(active_job: ActiveJob, record: Record) -> bool:
    """Whether this is a piece of a check, may be one that QA waits for, or fails the sample."""
    if active_job.job.check and record.cycle.kind is Kind.PART:
        return True
    coverage = active_job.briefing.coverage
    failed = record.verdict.outcome is Outcome.FAIL
    return bool(coverage and (coverage.awaited or (coverage.by_sample and failed)))
