"""The bench: takes requests, holds the interlocks, and runs one cycle at a time."""

import asyncio
import itertools
import logging
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple, Self, TypeVar

from station.bench._clock import Clock
from station.bench._cycle._questions import NO_QUESTION, Questions
from station.bench._cycle._sequencer import Sequencer
from station.bench._devices._diagnostics import Diagnostics
from station.bench._devices._faults import HaltError
from station.bench._devices._rig import Rig
from station.bench._devices._watch import LENT, Borrower, Watch
from station.bench._devices._wiring import Wiring
from station.bench._interlocks import blockers
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import JobKeeper, Monitor
from station.bench._jobs._orders import Order
from station.bench._jobs._serials import NextPart, earlier_with, identified
from station.bench._jobs._stored_jobs import Jobs
from station.bench._repeats import require_same, require_same_job
from station.bench._signals._pedal import Pedal
from station.bench._store_writer import StoreWriter
from station.bench._view import View
from station.bench._wake import Signal
from station.model import (
    ConflictError,
    InputError,
    Kind,
    Message,
    Outcome,
    Record,
    Rules,
    StationError,
    UnavailableError,
    say,
)
from station.store import Store

_log = logging.getLogger(__name__)
_HOUSEKEEPING_S, _TICKS_PER_REVIEW = 0.1, 10
_FIRST_CONTACT_S, _ONE_CYCLE_S = 0.5, 5
_BUSY = say("busy", "The bench is busy. Wait for it, or press Stop.")
_SHUTTING_DOWN = say("station_stopped", "The station was shut down.")
_NOTHING_TO_KEEP = say(
    "nothing_to_keep",
    "A check standard is made of a part that has just passed, well away from the master, in a "
    "job that has none.",
)
_SERIAL_KNOWN = say(
    "serial_known", "This serial number has been measured. Say whether it is the same part."
)
_MEASURED_ALREADY = say(
    "serial_known.in_a_cycle",
    "A number that has been measured is asked about first. Press Stop, and start again.",
)
_HAS_A_JOB = say("job_running", "This cannot be done while the bench has a job. End the job first.")
_Result = TypeVar("_Result")
_STOPPED_MEANWHILE = say("stopped.before_start", "Stop was pressed. Press Start again.")


class Arrival(NamedTuple):
    """The bench's state when a request came in. It keeps a late request from moving the frame."""

    stops: int
    too_early: bool


class _Running(NamedTuple):
    sequencer: Sequencer
    task: asyncio.Task[Record]


class Bench:
    """Lives on one event loop; every method must be called there."""

    def __init__(
        self, store: Store, wiring: Wiring, rules: Rules, monitor: Monitor | None = None
    ) -> None:
        self.changed = Signal()
        self.on_record: list[Callable[[Record], None]] = []
        self.closed = self.failed = False
        # Cleared while another process measures under this station's name, as the demo's past does.
        self.ours_alone = asyncio.Event()
        self.ours_alone.set()
        self._store, self._writer = store, StoreWriter(store)
        self._rig = Rig(wiring, self.changed, self._is_ready)
        self._rules = rules
        self._job_keeper = JobKeeper(self._writer, self._rig, self.changed, monitor)
        self._clock = Clock(store)
        self.pedal = Pedal()
        self._last: Record | None = None
        self._running: _Running | None = None
        self._pedal_start: asyncio.Task[None] | None = None
        self._changing_job = False
        self._stops = 0
        self._watch = Watch(
            self._rig, lambda: self._running is None, self._handle_inputs, self._watcher_ended
        )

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
        await self._cycle_ended()
        await self._watch.returned()
        self._housekeeper.cancel()
        await asyncio.wait([self._housekeeper])
        await self._watch.end()
        await self._rig.signals.note_the_drop(self._writer)
        await self._writer.close()

    def close(self) -> None:
        """Abort the cycle under way and start no other."""
        self.closed = True
        self._abort(_SHUTTING_DOWN)
        self._watch.recall()
        self.changed.fire()

    def view(self) -> View:
        sequencer = self._running.sequencer if self._running else None
        problems = tuple(self._blockers(Kind.PART))
        part = self.pedal.part
        view = View.of(problems, self._active_job, self._rig, sequencer, self._last, part)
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
            raise ConflictError(_SHUTTING_DOWN if self.closed else _HAS_A_JOB)
        async with self._job_change():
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
        if self._running and self._active_job and self._active_job.job.lot == old:
            await asyncio.wait([self._running.task], timeout=_ONE_CYCLE_S)
        if not (self._active_job and self._active_job.job.lot == old):
            await asyncio.to_thread(store_it)
            return
        async with self._job_change():
            await self._writer.call(store_it)
            self._active_job.rename_lot(new)

    async def choose_study(self, study: str, actor: str) -> None:
        await self._choose(actor, self._job_keeper.jobs.for_study, study)

    async def end_job(self, actor: str, *, unchecked: bool = False) -> None:
        """Ends at once if no part awaits a check of the zero; otherwise after that check."""
        async with self._job_change():
            await self._job_keeper.end(actor, unchecked=unchecked)

    def take_temperatures(
        self, block_c: Decimal | None, part_c: Decimal | None, soaked_h: Decimal | None = None
    ) -> None:
        self._job_keeper.current.take_temperatures(block_c, part_c, soaked_h)
        self.changed.fire()

    def ask_for_check(self) -> None:
        self._refuse_while_busy()
        self._job_keeper.current.zero.void()
        self.changed.fire()

    def arrival(self) -> Arrival:
        """Call this as soon as a request comes in, before anything can keep it waiting."""
        supervisor = self._rig.supervisor
        return Arrival(self._stops, bool(self._running or (supervisor and supervisor.is_moving)))

    async def zero(
        self, operator: str, key: str | None = None, arrival: Arrival | None = None
    ) -> Record:
        return await self._request(Kind.ZERO, operator, NextPart(), key, arrival or self.arrival())

    async def verify(
        self, operator: str, key: str | None = None, arrival: Arrival | None = None
    ) -> Record:
        """Measure the check standard."""
        arrival = arrival or self.arrival()
        return await self._request(Kind.VERIFICATION, operator, NextPart(), key, arrival)

    async def keep_as_standard(self, actor: str) -> None:
        """Make the last part the check standard that the job lacks. The bench then asks for it."""
        self._refuse_while_busy()
        if not self._job_keeper.current.could_keep(self._last):
            raise ConflictError(_NOTHING_TO_KEEP)
        async with self._job_change():
            await self._job_keeper.keep_as_standard(actor)
            self._last = None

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
        return await self._request(Kind.PART, operator, part, key, arrival or self.arrival())

    async def correct_serial(self, serial: str) -> None:
        """Give the part of the cycle under way another number, while a question is open."""
        running = self._running
        if running is None or running.sequencer.cycle.kind not in (Kind.PART, Kind.SETUP):
            raise ConflictError(NO_QUESTION)
        sequencer, cycle = running.sequencer, running.sequencer.cycle
        if serial == cycle.serial:
            return
        is_taken = await self._writer.call(earlier_with, self._store, cycle.job, serial)
        if is_taken or cycle.same_part is not None:
            raise ConflictError(_MEASURED_ALREADY)
        if sequencer.questions.open is None:
            raise ConflictError(NO_QUESTION)
        sequencer.cycle = cycle.renumbered(serial)
        self.pedal.part = replace(self.pedal.part, serial=serial)
        self.changed.fire()

    def answer(self, question: str, value: object) -> None:
        self._questions.answer(question, value)

    def go_back(self, question: str) -> None:
        self._questions.go_back(question)

    async def stop(self, actor: str | None) -> None:
        """Abort the cycle and release the load, whatever the state."""
        self._stops += 1
        self.pedal.forget()
        self._rig.signals.withdraw()
        by_name = say("stopped.by_name", "{name} pressed Stop.", name=actor) if actor else None
        self._abort(by_name or say("stopped.at_the_bench", "Stop was pressed at the bench."))
        if self._watch.is_lent:
            self._watch.recall()
            await self._watch.returned()
        supervisor = self._rig.supervisor
        unconfirmed = await supervisor.release() if supervisor else None
        if unconfirmed:
            raise UnavailableError(unconfirmed)
        await self._cycle_ended()

    async def waive_the_bin(self, reason: str, actor: str) -> None:
        await self._rig.signals.waive_the_bin(self._writer, reason, actor)

    async def reset(self) -> None:
        if self._running or self._watch.is_lent:
            raise ConflictError(_BUSY)
        refusal = await self._rig.supervisor.reset() if self._rig.supervisor else None
        if refusal:
            raise ConflictError(refusal)

    async def _request(
        self, kind: Kind, who: str, part: NextPart, key: str | None, arrival: Arrival
    ) -> Record:
        serial = part.serial
        if key and not self._under_way(key):
            self._refuse_while_busy()
            stored = await self._writer.call(self._store.cycles.by_key, key)
            if stored:
                require_same(stored.cycle, kind, serial)
                require_same_job(stored, self._active_job.job if self._active_job else None)
                return stored
        active_job = self._active_job
        if part.needs_a_look and active_job and active_job.kind is kind and not self._running:
            part = await self._writer.call(identified, self._store, active_job.job, part)
            if active_job is not self._active_job:
                raise ConflictError(_BUSY)
            if part.needs_an_answer:
                self.pedal.part = part
                self.changed.fire()
                raise ConflictError(_SERIAL_KNOWN)
        else:
            part = replace(part, same_part=None, earlier=None)
        running = self._under_way(key)
        if running is None:
            if arrival.stops != self._stops:
                raise ConflictError(_STOPPED_MEANWHILE)
            if arrival.too_early:
                raise ConflictError(next(self._blockers(kind), _BUSY))
            running = self._begin(kind, who, part, key)
        require_same(running.sequencer.cycle, kind, serial)
        # A client that hangs up must not cancel a cycle half-way.
        return await asyncio.shield(running.task)

    def _is_ready(self) -> bool:
        return not any(self._blockers(Kind.PART))

    def _handle_inputs(self) -> None:
        """React to the guard and the pedal. A pedal sets no zero: a bush may be in by habit."""
        under_the_frame = self._active_job and self._active_job.setup.plan.part.loads
        if self._rig.signals.problem or (under_the_frame and not self._rig.part_is_shut_in):
            self._rig.signals.withdraw()
        operator = self.pedal.operator
        if self.pedal.pressed(self._rig.presses if self._is_ready() else None) and operator:
            self._pedal_start = asyncio.create_task(self._start_by_pedal(operator, self.arrival()))
            self._pedal_start.add_done_callback(_log_failure)

    async def _start_by_pedal(self, operator: str, arrival: Arrival) -> None:
        pedal = self.pedal
        # The page already asks for a missing serial number, or a zero that has just run out.
        with suppress(InputError, ConflictError, UnavailableError):
            if await pedal.is_still_attended(operator):
                await self._request(Kind.PART, operator, pedal.part, None, arrival)

    def _under_way(self, key: str | None) -> _Running | None:
        if key and self._running and self._running.sequencer.cycle.key == key:
            return self._running
        return None

    def _begin(self, kind: Kind, operator: str, part: NextPart, key: str | None) -> _Running:
        blocker = next(self._blockers(kind), None)
        if blocker:
            error = UnavailableError if blocker is self._writer.problem else ConflictError
            raise error(blocker)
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
        self.pedal.attend(operator)
        self.pedal.forget()
        self.pedal.part = replace(self.pedal.part, earlier=None)
        sequencer = Sequencer(cycle, active_job.setup, self._rig, self.changed, part)
        task = asyncio.create_task(self._run_cycle(sequencer, active_job))
        task.add_done_callback(_log_failure)
        self._running = _Running(sequencer, task)
        self._last = None
        self.changed.fire()
        return self._running

    async def _run_cycle(self, sequencer: Sequencer, active_job: ActiveJob) -> Record:
        cycle = sequencer.cycle
        try:
            if cycle.kind is Kind.ZERO:
                active_job.zero.void()
            await self._writer.start(active_job.setup, cycle)
            evidence = await sequencer.run()
            cycle = sequencer.cycle  # Its serial number may have been corrected.
            self._rig.signals.note_measured()
            record = await self._writer.finish(active_job.setup, cycle, evidence)
            self._last = record
            self._rig.signals.show(record)
            for listener in self.on_record:  # Called later, so that none can spoil the cycle.
                asyncio.get_running_loop().call_soon(listener, record)
            active_job.learn(record, sequencer.epochs)
            if record.verdict.outcome.judged and self.pedal.part.serial == cycle.given_serial:
                self.pedal.forget_the_part()
            await self._job_keeper.follow_up(record)
            return record
        finally:
            self._running = None
            self.changed.fire()

    def _blockers(self, kind: Kind) -> Iterator[Message]:
        ours = (
            _SHUTTING_DOWN if self.closed else None,
            LENT if self._watch.is_lent else None,
            _BUSY if self._running or self._changing_job else None,
            self._writer.problem,
            self._clock.problem(),
        )
        return blockers(kind, self._active_job, self._rig, ours, idle=self._running is None)

    async def _choose(self, actor: str, prepare: Callable[..., ActiveJob], *what: object) -> None:
        await self.ours_alone.wait()
        await self._watch.returned(_ONE_CYCLE_S)
        async with self._job_change():
            active_job = await self._writer.call(prepare, *what)
            if await self._job_keeper.begin(active_job, actor):
                self._last = None
                self.pedal.forget_the_part()

    @asynccontextmanager
    async def _job_change(self) -> AsyncIterator[None]:
        self._refuse_while_busy()
        self._changing_job = True
        self._rig.signals.withdraw()
        try:
            yield
        finally:
            self._changing_job = False
            self.changed.fire()

    def _refuse_while_busy(self) -> None:
        if self._watch.is_lent:
            raise ConflictError(LENT)
        if self._running or self._changing_job:
            raise ConflictError(_BUSY)

    @property
    def _questions(self) -> Questions:
        if self._running is None:
            raise ConflictError(NO_QUESTION)
        return self._running.sequencer.questions

    @property
    def _active_job(self) -> ActiveJob | None:
        return self._job_keeper.active_job

    def _abort(self, cause: Message) -> None:
        if self._running:
            self._running.sequencer.interrupt(HaltError(cause, Outcome.ABORTED))

    async def _cycle_ended(self) -> None:
        if self._running:
            await asyncio.wait([self._running.task])

    async def _housekeeping(self) -> None:
        for tick in itertools.count(1):
            await asyncio.sleep(_HOUSEKEEPING_S)
            await self._rig.signals.note_the_drop(self._writer)
            if self._writer.problem:
                await self._writer.catch_up()
                self.changed.fire()
            elif tick % _TICKS_PER_REVIEW == 0 and not self._running:
                await self.refresh()

    def _watcher_ended(self, task: asyncio.Task[None]) -> None:
        """Close the bench if a watcher fails: it must not work with a device unwatched."""
        if not task.cancelled():
            _log.critical("A watcher of the bench failed", exc_info=task.exception())
            self.failed = True
            self.close()


def _log_failure(task: asyncio.Task[Record] | asyncio.Task[None]) -> None:
    error = None if task.cancelled() else task.exception()
    if error:
        expected = isinstance(error, StationError)
        _log.error("A cycle has no verdict: %s", error, exc_info=None if expected else error)
