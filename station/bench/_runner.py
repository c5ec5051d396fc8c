"""Runs one cycle at a time, from its stored start to its stored verdict and what follows that."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from station.bench._cycle._questions import NO_QUESTION
from station.bench._cycle._sequencer import Sequencer
from station.bench._devices._faults import HaltError
from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import JobKeeper
from station.bench._jobs._serials import NextPart, earlier_with
from station.bench._signals._pedal import Pedal
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.model import ConflictError, Kind, Message, Outcome, Record, StationError, say

_log = logging.getLogger(__name__)
_MEASURED_ALREADY = say(
    "serial_known.in_a_cycle",
    "A number that has been measured is asked about first. Press Stop, and start again.",
)


class Running(NamedTuple):
    sequencer: Sequencer
    task: asyncio.Task[Record]


class CycleRunner:
    """`last` is the record that the bench shows."""

    def __init__(
        self, writer: StoreWriter, rig: Rig, job_keeper: JobKeeper, pedal: Pedal, changed: Signal
    ) -> None:
        self._writer, self._store, self._rig = writer, writer.store, rig
        self._job_keeper, self._pedal, self._changed = job_keeper, pedal, changed
        self.on_record: list[Callable[[Record], None]] = []
        self.running: Running | None = None
        self.last: Record | None = None

    @property
    def sequencer(self) -> Sequencer:
        """That of the cycle under way, for an answer to its question."""
        if self.running is None:
            raise ConflictError(NO_QUESTION)
        return self.running.sequencer

    def begin(self, kind: Kind, operator: str, part: NextPart, key: str | None) -> Running:
        """The caller has checked the interlocks, and has awaited nothing since."""
        active_job = self._job_keeper.current
        cycle = active_job.new_cycle(
            kind,
            part,
            self._rig,
            key=key,
            operator=operator,
            station=self._store.station,
            rules=self._job_keeper.jobs.rules.ref,
            started_at=self._store.clock(),
        )
        self._rig.signals.withdraw()
        self._pedal.attend(operator)
        self._pedal.forget()
        self._pedal.part = replace(self._pedal.part, earlier=None)
        sequencer = Sequencer(cycle, active_job.setup, self._rig, self._changed, part)
        task = asyncio.create_task(self._run(sequencer, active_job))
        task.add_done_callback(log_failure)
        self.running = Running(sequencer, task)
        self.last = None
        self._changed.fire()
        return self.running

    async def correct_serial(self, serial: str) -> None:
        sequencer = self.sequencer
        cycle = sequencer.cycle
        if cycle.kind not in (Kind.PART, Kind.SETUP):
            raise ConflictError(NO_QUESTION)
        if serial == cycle.serial:
            return
        is_taken = await self._writer.call(earlier_with, self._store, cycle.job, serial)
        if is_taken or cycle.same_part is not None:
            raise ConflictError(_MEASURED_ALREADY)
        if sequencer.questions.open is None:
            raise ConflictError(NO_QUESTION)
        sequencer.cycle = cycle.renumbered(serial)
        self._pedal.part = replace(self._pedal.part, serial=serial)
        self._changed.fire()

    def abort(self, cause: Message) -> None:
        if self.running:
            self.running.sequencer.interrupt(HaltError(cause, Outcome.ABORTED))

    async def ended(self, patience_s: float | None = None) -> None:
        if self.running:
            await asyncio.wait([self.running.task], timeout=patience_s)

    async def _run(self, sequencer: Sequencer, active_job: ActiveJob) -> Record:
        cycle = sequencer.cycle
        try:
            if cycle.kind is Kind.ZERO:
                active_job.zero.void()
            await self._writer.start(active_job.setup, cycle)
            evidence = await sequencer.run()
            cycle = sequencer.cycle  # Its serial number may have been corrected.
            self._rig.signals.note_measured()
            record = await self._writer.finish(active_job.setup, cycle, evidence)
            self.last = record
            self._rig.signals.show(record)
            for listener in self.on_record:  # Called later, so that none can spoil the cycle.
                asyncio.get_running_loop().call_soon(listener, record)
            active_job.learn(record, sequencer.epochs)
            if record.verdict.outcome.judged and self._pedal.part.serial == cycle.given_serial:
                self._pedal.forget_the_part()
            await self._job_keeper.follow_up(record)
            return record
        finally:
            self.running = None
            self._changed.fire()


def log_failure(task: asyncio.Task[Record] | asyncio.Task[None]) -> None:
    error = None if task.cancelled() else task.exception()
    if error:
        expected = isinstance(error, StationError)
        _log.error("A cycle has no verdict: %s", error, exc_info=None if expected else error)
