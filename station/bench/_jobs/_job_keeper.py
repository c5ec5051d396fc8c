"""Which job the bench has in hand: taking one up, keeping its briefing fresh, and ending it."""

from collections.abc import Callable
from contextlib import suppress

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import Work
from station.bench._jobs._stored_jobs import Jobs
from station.bench._store_writer import Ledger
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


class InHand:
    """The bench sees to it that no cycle runs while the job changes."""

    jobs: Jobs

    def __init__(self, ledger: Ledger, rig: Rig, changed: Signal, monitor: Monitor | None) -> None:
        self._ledger, self._store, self._rig = ledger, ledger.store, rig
        self._changed, self._monitor = changed, monitor
        self.work: Work | None = None
        self._previous: Work | None = None

    @property
    def current(self) -> Work:
        if self.work is None:
            raise ConflictError(NO_JOB)
        return self.work

    async def resume(self, jobs: Jobs) -> None:
        self.jobs = jobs
        if work := await self._ledger.call(jobs.resume):
            self._hold(work)

    async def take_up(self, work: Work, actor: str) -> bool:
        """Gives whether it is another job than the one in hand."""
        if self.work and self.work.job == work.job and not work.zero.remounted:
            self.work.ending = False
            return False
        await self._ledger.call(self.jobs.begin, work, actor)
        if self._previous:
            work.follow(self._previous, self._rig.epochs(work.setup.plan.part))
        self._hold(work)
        return True

    def _hold(self, work: Work) -> None:
        self.work = self._previous = work
        if self._rig.press and (loads := work.setup.plan.part.loads):
            self._rig.press.expect(loads[0], work.setup.rules)
            work.experience.expect(self._rig.press.kind)

    async def end(self, actor: str, *, unchecked: bool = False) -> None:
        work = self.current
        if work.zero.unchecked and work.setup.plan.zero and not unchecked:
            work.ending = True
        else:
            await self._ledger.call(self.jobs.end, work, actor)
            self.work = None

    async def review(self) -> None:
        if work := self.work:
            briefing = await self._ledger.call(self.jobs.briefing, work.job, work.setup)
            if briefing != work.briefing:
                work.briefing = briefing
                self._changed.fire()

    async def follow_up(self, record: Record) -> None:
        """The record is safe by now. What the store misses, housekeeping or End job makes up."""
        work, insist = self.current, self._ledger.insist
        if belied := work.experience.belied():
            doubt = Suspected(ram=True, records=belied)
            await insist(self._store.journal.append, doubt, record.cycle.operator)
        charted = work.briefing.baselines and record.counts
        if charted or _changes_the_task(work, record) or work.job.study:
            await insist(self._look_again, work, record)
        with suppress(UnavailableError):
            if work.is_ending and not work.zero.unchecked:
                await self.end(record.cycle.operator)

    def _look_again(self, work: Work, record: Record) -> None:
        """On the ledger's thread. The next part waits for the briefing, which may have an alarm."""
        for baseline in work.briefing.baselines if record.counts else ():
            if self._monitor:
                self._monitor(self._store, work.setup, baseline, record)
        if _changes_the_task(work, record):
            self._store.standings.catch_up(work.job.lot)
        work.briefing = self.jobs.briefing(work.job, work.setup)


def _changes_the_task(work: Work, record: Record) -> bool:
    """It may be a part that QA waits for, or the one that fails the sample."""
    seen, failed = work.briefing.coverage, record.verdict.outcome is Outcome.FAIL
    return bool(seen and (seen.awaited or (seen.by_sample and failed)))
