"""Which job the bench has in hand: taking one up, keeping its briefing fresh, and ending it."""

from collections.abc import Callable
from contextlib import suppress

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._stored_jobs import Jobs
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.methods import Setup
from station.model import (
    BaselineFrozen,
    ConflictError,
    Outcome,
    Record,
    Suspected,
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
        self, store_writer: StoreWriter, rig: Rig, changed: Signal, monitor: Monitor | None
    ) -> None:
        self._store_writer, self._store, self._rig = store_writer, store_writer.store, rig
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
        if active_job := await self._store_writer.call(jobs.resume):
            self._hold(active_job)

    async def take_up(self, active_job: ActiveJob, actor: str) -> bool:
        """Gives whether it is another job than the one in hand."""
        if (
            self.active_job
            and self.active_job.job == active_job.job
            and not active_job.zero.remounted
        ):
            self.active_job.ending = False
            return False
        await self._store_writer.call(self.jobs.begin, active_job, actor)
        if self._previous:
            active_job.follow(self._previous, self._rig.epochs(active_job.setup.plan.part))
        self._hold(active_job)
        return True

    def _hold(self, active_job: ActiveJob) -> None:
        self.active_job = self._previous = active_job
        if self._rig.supervisor and (loads := active_job.setup.plan.part.loads):
            self._rig.supervisor.expect(loads[0], active_job.setup.rules)
            active_job.experience.expect(self._rig.supervisor.kind)

    async def end(self, actor: str, *, unchecked: bool = False) -> None:
        active_job = self.current
        if active_job.zero.unchecked and active_job.setup.plan.zero and not unchecked:
            active_job.ending = True
        else:
            await self._store_writer.call(self.jobs.end, active_job, actor)
            self.active_job = None

    async def review(self) -> None:
        if active_job := self.active_job:
            briefing = await self._store_writer.call(
                self.jobs.briefing, active_job.job, active_job.setup
            )
            if briefing != active_job.briefing:
                active_job.briefing = briefing
                self._changed.fire()

    async def follow_up(self, record: Record) -> None:
        """The record is safe by now. What the store misses, housekeeping or End job makes up."""
        active_job, insist = self.current, self._store_writer.insist
        if belied := active_job.experience.belied():
            doubt = Suspected(ram=True, records=belied)
            await insist(self._store.journal.append, doubt, record.cycle.operator)
        charted = active_job.briefing.baselines and record.counts
        if charted or _changes_the_task(active_job, record) or active_job.job.study:
            await insist(self._look_again, active_job, record)
        with suppress(UnavailableError):
            if active_job.is_ending and not active_job.zero.unchecked:
                await self.end(record.cycle.operator)

    def _look_again(self, active_job: ActiveJob, record: Record) -> None:
        """On the ledger's thread. The next part waits for the briefing, which may have an alarm."""
        for baseline in active_job.briefing.baselines if record.counts else ():
            if self._monitor:
                self._monitor(self._store, active_job.setup, baseline, record)
        if _changes_the_task(active_job, record):
            self._store.evaluations.catch_up(active_job.job.lot)
        active_job.briefing = self.jobs.briefing(active_job.job, active_job.setup)


def _changes_the_task(active_job: ActiveJob, record: Record) -> bool:
    """It may be a part that QA waits for, or the one that fails the sample."""
    seen, failed = active_job.briefing.coverage, record.verdict.outcome is Outcome.FAIL
    return bool(seen and (seen.awaited or (seen.by_sample and failed)))
