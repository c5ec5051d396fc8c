"""Decides what a request to start leads to: a new cycle, the record that it repeats, or a refusal.

A request comes from the API or from the pedal.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from station.bench._devices._rig import Rig
from station.bench._interlocks import BUSY, Interlocks
from station.bench._jobs._job_keeper import JobKeeper
from station.bench._jobs._serials import NextPart, identified
from station.bench._runner import CycleRunner, Running, log_failure
from station.bench._signals._pedal import Pedal
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.model import ConflictError, Cycle, InputError, Kind, Record, UnavailableError, say

_KEY_REUSED = say("key_reused", "This Idempotency-Key was used for another request. Use a new one.")
_SERIAL_KNOWN = say(
    "serial_known", "This serial number has been measured. Say whether it is the same part."
)
_STOPPED_MEANWHILE = say("stopped.before_start", "Stop was pressed. Press Start again.")


class Arrival(NamedTuple):
    """The bench's state when a request came in. It keeps a late request from moving the frame."""

    stops: int
    too_early: bool


@dataclass
class Starts:
    _writer: StoreWriter
    _rig: Rig
    _job_keeper: JobKeeper
    _runner: CycleRunner
    _interlocks: Interlocks
    _pedal: Pedal
    _changed: Signal
    _stops: int = 0
    _pedal_start: asyncio.Task[None] | None = None

    def arrival(self) -> Arrival:
        supervisor = self._rig.supervisor
        too_early = self._runner.running or (supervisor and supervisor.is_moving)
        return Arrival(self._stops, bool(too_early))

    def note_stop(self) -> None:
        """No request or press from before this moment may start a cycle."""
        self._stops += 1
        self._pedal.forget()

    async def request(
        self, kind: Kind, who: str, part: NextPart, key: str | None, arrival: Arrival | None
    ) -> Record:
        arrival, serial = arrival or self.arrival(), part.serial
        if key and not self._under_way(key):
            self._interlocks.refuse_while_busy()
            stored = await self._writer.call(self._writer.store.cycles.by_key, key)
            if stored:
                _require_same(stored.cycle, kind, serial)
                self._require_same_job(stored)
                return stored
        part = await self._identified(kind, part)
        running = self._under_way(key)
        if running is None:
            if arrival.stops != self._stops:
                raise ConflictError(_STOPPED_MEANWHILE)
            if arrival.too_early:
                raise ConflictError(next(self._interlocks.blockers(kind), BUSY))
            self._interlocks.require_clear(kind)
            running = self._runner.begin(kind, who, part, key)
        _require_same(running.sequencer.cycle, kind, serial)
        # A client that hangs up must not cancel a cycle half-way.
        return await asyncio.shield(running.task)

    def look_at_the_pedal(self) -> None:
        """A pedal starts only parts. It sets no zero, since a bush may be in by habit."""
        operator = self._pedal.operator
        presses = self._rig.presses if self._interlocks.is_ready() else None
        if self._pedal.pressed(presses) and operator:
            self._pedal_start = asyncio.create_task(self._start_by_pedal(operator, self.arrival()))
            self._pedal_start.add_done_callback(log_failure)

    async def _start_by_pedal(self, operator: str, arrival: Arrival) -> None:
        # The page already asks for a missing serial number, or a zero that has just run out.
        with suppress(InputError, ConflictError, UnavailableError):
            if await self._pedal.is_still_attended(operator):
                await self.request(Kind.PART, operator, self._pedal.part, None, arrival)

    async def _identified(self, kind: Kind, part: NextPart) -> NextPart:
        """Refuses a serial number that comes again, until the operator says which part it is."""
        active_job = self._job_keeper.active_job
        needs_a_look = part.needs_a_look and not self._runner.running
        if not (needs_a_look and active_job and active_job.kind is kind):
            return replace(part, same_part=None, earlier=None)
        part = await self._writer.call(identified, self._writer.store, active_job.job, part)
        if active_job is not self._job_keeper.active_job:
            raise ConflictError(BUSY)
        if part.needs_an_answer:
            self._pedal.part = part
            self._changed.fire()
            raise ConflictError(_SERIAL_KNOWN)
        return part

    def _under_way(self, key: str | None) -> Running | None:
        running = self._runner.running
        if key and running and running.sequencer.cycle.key == key:
            return running
        return None

    def _require_same_job(self, stored: Record) -> None:
        active_job = self._job_keeper.active_job
        if active_job is None:  # The request may repeat the zero that ended the job.
            return
        old, job = stored.cycle.job, active_job.job
        if (stored.lot, old.recipe, old.tooling) != (job.lot, job.recipe, job.tooling):
            raise ConflictError(_KEY_REUSED)


def _require_same(cycle: Cycle, kind: Kind, serial: str | None) -> None:
    """A request that comes again with its Idempotency-Key must be the same request."""
    its_kind = Kind.PART if cycle.kind in (Kind.STUDY, Kind.SETUP) else cycle.kind
    if (its_kind, cycle.requested_serial) != (kind, serial):
        raise ConflictError(_KEY_REUSED)
