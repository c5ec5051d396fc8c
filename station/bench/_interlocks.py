"""Every reason why a cycle cannot start now, or the job cannot change."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain

from station.bench._clock import Clock
from station.bench._devices._rig import Rig
from station.bench._devices._watch import LENT, Watch
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import NO_JOB, JobKeeper
from station.bench._runner import CycleRunner
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.model import ConflictError, Kind, Message, UnavailableError, say

BUSY = say("busy", "The bench is busy. Wait for it, or press Stop.")
SHUTTING_DOWN = say("station_stopped", "The station was shut down.")
_URGENT_HOLDS = ("tooling_recalled", "lot_closed", "calibration_overdue")


@dataclass
class Interlocks:
    _writer: StoreWriter
    _rig: Rig
    _job_keeper: JobKeeper
    _runner: CycleRunner
    _watch: Watch
    _clock: Clock
    _changed: Signal
    _changing_job: bool = False
    closed: bool = False

    def blockers(self, kind: Kind) -> Iterator[Message]:
        """The most urgent come first, and before them any warning that the frame is under load."""
        running, supervisor = self._runner.running, self._rig.supervisor
        warning = supervisor.warning if supervisor and not running else None
        if warning:
            yield warning
        of_the_station = (
            SHUTTING_DOWN if self.closed else None,
            LENT if self._watch.is_lent else None,
            BUSY if running or self._changing_job else None,
            self._writer.problem,
            self._clock.problem(),
        )
        of_the_job = _of_the_job(kind, self._job_keeper.active_job, self._rig)
        for problem in chain(of_the_station, of_the_job):
            if problem and problem != warning:
                yield problem

    def is_ready(self) -> bool:
        return not any(self.blockers(Kind.PART))

    def require_clear(self, kind: Kind) -> None:
        blocker = next(self.blockers(kind), None)
        if blocker:
            error = UnavailableError if blocker is self._writer.problem else ConflictError
            raise error(blocker)

    def refuse_while_busy(self) -> None:
        if self._watch.is_lent:
            raise ConflictError(LENT)
        if self._runner.running or self._changing_job:
            raise ConflictError(BUSY)

    @contextmanager
    def job_change(self) -> Iterator[None]:
        """Refuses while the bench is busy, and keeps it busy until the block ends."""
        self.refuse_while_busy()
        self._changing_job = True
        self._rig.signals.withdraw()
        try:
            yield
        finally:
            self._changing_job = False
            self._changed.fire()


def _of_the_job(kind: Kind, active_job: ActiveJob | None, rig: Rig) -> Iterator[Message]:
    if active_job is None:
        yield NO_JOB
        yield from rig.blockers(None)
        return
    plan = active_job.setup.plan
    yield from rig.blockers(plan.part)
    yield from rig.signals.blockers(kind)
    if kind is Kind.ZERO:
        yield from active_job.blockers()
        if plan.zero is None:
            yield say("no_zero_needed", "This method has no zero to set.")
        return
    holds = active_job.briefing.holds
    urgent = [hold for hold in holds if hold.code in _URGENT_HOLDS]
    # The operator should hear of these before setting a zero that could measure nothing.
    early = [] if active_job.is_ending or active_job.zero.unchecked else urgent
    yield from early
    yield from active_job.blockers()
    for blocker in active_job.zero_blockers(kind, rig.epochs(plan.part)):
        # Nor should they be asked for a check standard that would be refused.
        if not (urgent and blocker.code == "verification_due"):
            yield blocker
    yield from (hold for hold in (holds if kind is Kind.PART else urgent) if hold not in early)
    if kind is Kind.VERIFICATION and active_job.job.standard is None:
        yield say("no_check_standard", "This job has no check standard.")
