"""The bench as its users see it: its start and end, and all that can be asked of it.

A request to start goes through `_starts.py` and `_interlocks.py` to `_runner.py`.
"""

import asyncio
import itertools
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, Self, TypeVar

from station.bench._clock import Clock
from station.bench._devices._diagnostics import Diagnostics
from station.bench._devices._rig import Rig
from station.bench._devices._watch import Borrower, Watch
from station.bench._devices._wiring import Wiring
from station.bench._interlocks import BUSY, SHUTTING_DOWN, Interlocks
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import JobKeeper, Monitor
from station.bench._jobs._orders import Order
from station.bench._jobs._serials import NextPart
from station.bench._jobs._stored_jobs import Jobs
from station.bench._runner import CycleRunner
from station.bench._signals._pedal import Pedal
from station.bench._starts import Arrival, Starts
from station.bench._store_writer import StoreWriter
from station.bench._view import View
from station.bench._wake import Signal
from station.model import ConflictError, Kind, Record, Rules, UnavailableError, say
from station.store import Store

_log = logging.getLogger(__name__)
_HOUSEKEEPING_S, _TICKS_PER_REVIEW = 0.1, 10
_FIRST_CONTACT_S, _ONE_CYCLE_S = 0.5, 5
_NOTHING_TO_KEEP = say(
    "nothing_to_keep",
    "A check standard is made of a part that has just passed, well away from the master, in a "
    "job that has none.",
)
_HAS_A_JOB = say("job_running", "This cannot be done while the bench has a job. End the job first.")
_Result = TypeVar("_Result")


class Bench:
    """Lives on one event loop; every method must be called there."""

    def __init__(
        self, store: Store, wiring: Wiring, rules: Rules, monitor: Monitor | None = None
    ) -> None:
        self.changed, self.pedal = Signal(), Pedal()
        self.failed = False
        # Cleared while another process measures under this station's name, as the demo's past does.
        self.ours_alone = asyncio.Event()
        self.ours_alone.set()
        self._store, self._rules = store, rules
        self._writer, self._clock = StoreWriter(store), Clock(store)
        self._rig = Rig(wiring, self.changed, self._is_ready)
        self._watch = Watch(self._rig, self._is_idle, self._handle_inputs, self._watcher_ended)
        self._job_keeper = JobKeeper(self._writer, self._rig, self.changed, monitor)
        shared = self._writer, self._rig, self._job_keeper
        self._runner = CycleRunner(*shared, self.pedal, self.changed)
        self._interlocks = Interlocks(*shared, self._runner, self._watch, self._clock, self.changed)
        self._starts = Starts(*shared, self._runner, self._interlocks, self.pedal, self.changed)
        self.on_record = self._runner.on_record

    async def __aenter__(self) -> Self:
        # The devices come first: a frame that a crash left loaded is released at once.
        self._watch.begin()
        self._housekeeper = asyncio.create_task(self._housekeeping())
        self._housekeeper.add_done_callback(self._watcher_ended)
        try:
            await self._writer.call(self._clock.read)
            await self._writer.close_interrupted()
            jobs = await self._writer.call(Jobs, self._store, self._rules, self._rig)
            await self._job_keeper.resume(jobs)
            await self._writer.call(self._rig.signals.recall, self._store)
            await self._rig.first_contact(_FIRST_CONTACT_S)
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()
        await self._runner.ended()
        await self._watch.returned()
        self._housekeeper.cancel()
        await asyncio.wait([self._housekeeper])
        await self._watch.end()
        await self._rig.signals.note_the_drop(self._writer)
        await self._writer.close()

    @property
    def closed(self) -> bool:
        return self._interlocks.closed

    def close(self) -> None:
        """Abort the cycle under way and start no other."""
        self._interlocks.closed = True
        self._runner.abort(SHUTTING_DOWN)
        self._watch.recall()
        self.changed.fire()

    def view(self) -> View:
        sequencer = None if self._is_idle() else self._runner.sequencer
        problems = tuple(self._interlocks.blockers(Kind.PART))
        part = self.pedal.part
        view = View.of(problems, self._active_job, self._rig, sequencer, self._runner.last, part)
        # While a test has the devices, what we last saw of them says nothing.
        return replace(view, force_n=None, lamps=()) if self._watch.is_lent else view

    async def refresh(self) -> None:
        """Read what others have written to the store. Housekeeping also does so every second."""
        with suppress(UnavailableError):
            await self._writer.call(self._clock.look)
            await self._job_keeper.review()

    async def confirm_clock(self, actor: str) -> None:
        await self._writer.call(self._clock.confirm, actor)
        self.changed.fire()

    def diagnostics(self) -> Diagnostics:
        return Diagnostics.of(self._rig, self._active_job, self._clock.problem())

    @asynccontextmanager
    async def at_rest(self) -> AsyncIterator[None]:
        """Refuses while there is a job, and lets none begin meanwhile."""
        await self._watch.returned(_ONE_CYCLE_S)
        if self.closed or self._active_job:
            raise ConflictError(SHUTTING_DOWN if self.closed else _HAS_A_JOB)
        with self._interlocks.job_change():
            yield

    async def lend_devices(self, borrower: Borrower[_Result]) -> asyncio.Task[_Result]:
        """Closes their ports for a test that opens them itself. Stop cancels it."""

        async def afterwards() -> None:
            # Whatever was done to the rig meanwhile, no zero holds for the next job.
            self._job_keeper.forget_the_last_job()
            with suppress(UnavailableError):
                await self._writer.call(self._rig.signals.recall, self._store)
            self.changed.fire()

        async with self.at_rest():
            return self._watch.lend(borrower, afterwards)

    async def choose_job(
        self,
        recipe: str,
        tooling: str | None,
        lot: str,
        actor: str,
        melt: str | None = None,
        **more: Any,
    ) -> None:
        """`more` is the rest of an `Order`."""
        order = Order(recipe, tooling, lot, melt, **more)
        await self._choose(actor, self._job_keeper.jobs.for_lot, order)

    async def rename_lot(self, old: str, new: str, store_it: Callable[[], None]) -> None:
        """Store a lot's new name, and keep any cycle from beginning under the old one."""
        if self._active_job and self._active_job.job.lot == old:
            await self._runner.ended(_ONE_CYCLE_S)
        if not (self._active_job and self._active_job.job.lot == old):
            await asyncio.to_thread(store_it)
            return
        with self._interlocks.job_change():
            await self._writer.call(store_it)
            self._active_job.rename_lot(new)

    async def choose_study(self, study: str, actor: str) -> None:
        await self._choose(actor, self._job_keeper.jobs.for_study, study)

    async def end_job(self, actor: str, *, unchecked: bool = False) -> None:
        """Ends at once if no part awaits a check of the zero; otherwise after that check."""
        with self._interlocks.job_change():
            await self._job_keeper.end(actor, unchecked=unchecked)

    def take_temperatures(
        self, block_c: Decimal | None, part_c: Decimal | None, soaked_h: Decimal | None = None
    ) -> None:
        self._job_keeper.current.take_temperatures(block_c, part_c, soaked_h)
        self.changed.fire()

    def ask_for_check(self) -> None:
        self._interlocks.refuse_while_busy()
        self._job_keeper.current.zero.void()
        self.changed.fire()

    def arrival(self) -> Arrival:
        """Call this as soon as a request comes in, before anything can keep it waiting."""
        return self._starts.arrival()

    async def zero(
        self, operator: str, key: str | None = None, arrival: Arrival | None = None
    ) -> Record:
        return await self._starts.request(Kind.ZERO, operator, NextPart(), key, arrival)

    async def verify(
        self, operator: str, key: str | None = None, arrival: Arrival | None = None
    ) -> Record:
        """Measure the check standard."""
        return await self._starts.request(Kind.VERIFICATION, operator, NextPart(), key, arrival)

    async def keep_as_standard(self, actor: str) -> None:
        """Make the last part the check standard that the job lacks. The bench then asks for it."""
        self._interlocks.refuse_while_busy()
        job, part = self._job_keeper.current, self._runner.last
        if part is None or not job.could_keep(part):
            raise ConflictError(_NOTHING_TO_KEEP)
        with self._interlocks.job_change():
            await self._job_keeper.keep_as_standard(part, actor)
            self._runner.last = None

    async def measure(
        self,
        operator: str,
        serial: str | None = None,
        key: str | None = None,
        arrival: Arrival | None = None,
        **said: Any,
    ) -> Record:
        """`said` is the rest of a `NextPart`."""
        part = NextPart(serial, **said)
        return await self._starts.request(Kind.PART, operator, part, key, arrival)

    async def correct_serial(self, serial: str) -> None:
        """Give the part of the cycle under way another number, while a question is open."""
        await self._runner.correct_serial(serial)

    def answer(self, question: str, value: object) -> None:
        self._runner.sequencer.questions.answer(question, value)

    def go_back(self, question: str) -> None:
        self._runner.sequencer.questions.go_back(question)

    async def stop(self, actor: str | None) -> None:
        """Abort the cycle and release the load, whatever the state."""
        self._starts.note_stop()
        self._rig.signals.withdraw()
        by_name = say("stopped.by_name", "{name} pressed Stop.", name=actor) if actor else None
        self._runner.abort(by_name or say("stopped.at_the_bench", "Stop was pressed at the bench."))
        if self._watch.is_lent:
            self._watch.recall()
            await self._watch.returned()
        supervisor = self._rig.supervisor
        unconfirmed = await supervisor.release() if supervisor else None
        if unconfirmed:
            raise UnavailableError(unconfirmed)
        await self._runner.ended()

    async def waive_the_bin(self, reason: str, actor: str) -> None:
        await self._rig.signals.waive_the_bin(self._writer, reason, actor)

    async def reset(self) -> None:
        if self._runner.running or self._watch.is_lent:
            raise ConflictError(BUSY)
        refusal = await self._rig.supervisor.reset() if self._rig.supervisor else None
        if refusal:
            raise ConflictError(refusal)

    def _is_ready(self) -> bool:
        return self._interlocks.is_ready()

    def _is_idle(self) -> bool:
        return self._runner.running is None

    def _handle_inputs(self) -> None:
        """React to the guard and the pedal."""
        under_the_frame = self._active_job and self._active_job.setup.plan.part.loads
        if self._rig.signals.problem or (under_the_frame and not self._rig.part_is_shut_in):
            self._rig.signals.withdraw()
        self._starts.look_at_the_pedal()

    async def _choose(self, actor: str, prepare: Callable[..., ActiveJob], *what: object) -> None:
        await self.ours_alone.wait()
        await self._watch.returned(_ONE_CYCLE_S)
        with self._interlocks.job_change():
            active_job = await self._writer.call(prepare, *what)
            if await self._job_keeper.begin(active_job, actor):
                self._runner.last = None
                self.pedal.forget_the_part()

    @property
    def _active_job(self) -> ActiveJob | None:
        return self._job_keeper.active_job

    async def _housekeeping(self) -> None:
        for tick in itertools.count(1):
            await asyncio.sleep(_HOUSEKEEPING_S)
            await self._rig.signals.note_the_drop(self._writer)
            if self._writer.problem:
                await self._writer.catch_up()
                self.changed.fire()
            elif tick % _TICKS_PER_REVIEW == 0 and self._is_idle():
                await self.refresh()

    def _watcher_ended(self, task: asyncio.Task[None]) -> None:
        """Close the bench if a watcher fails: it must not work with a device unwatched."""
        if not task.cancelled():
            _log.critical("A watcher of the bench failed", exc_info=task.exception())
            self.failed = True
            self.close()
