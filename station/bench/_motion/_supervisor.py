"""Supervises the load frame. Load stays on only while a stroke wants it."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from time import perf_counter

from drivers import (
    DeviceError,
    FrameFault,
    FrameSettings,
    FrameState,
    FrameStatus,
    LoadFrame,
    Symptom,
)
from station.bench._cycle._recording import CLOSING, LiveStroke
from station.bench._devices._faults import HaltError, frame_fault, frame_problem
from station.bench._wake import Signal
from station.model import FrameKind, Load, Message, Rules, say

_RETRY_S = 0.1


@dataclass
class _Stroke:
    """The stroke that wants the load. `interrupt` is called if the frame spoils it."""

    recording: LiveStroke
    interrupt: Callable[[HaltError], None]
    let_go: Callable[[FrameStatus], Message]
    acknowledged: bool = False

    def record(self, status: FrameStatus, asked: float) -> None:
        was_closing = self.recording.state in CLOSING
        self.recording.record(status, asked)
        if status.fault is not FrameFault.NONE or status.state is FrameState.FAULT:
            self.interrupt(HaltError(frame_fault(status.fault)))
        elif was_closing and status.state not in CLOSING:
            self.interrupt(HaltError(self.let_go(status)))


class FrameSupervisor:
    """For a frame with a controller. `CellSupervisor` adapts it to the others."""

    # Readings under load must agree for at least this long.
    hold_ms = 0

    def __init__(self, frame: LoadFrame, settings: FrameSettings, changed: Signal) -> None:
        self.kind = FrameKind(settings.family)
        self.has_a_controller = self.kind is FrameKind.CONTROLLER
        self._frame, self._settings, self._changed = frame, settings, changed
        self.status: FrameStatus | None = None
        self.problem: Message | None = say("frame_offline.connecting", "Connecting to the frame.")
        self._stroke: _Stroke | None = None
        self._release: asyncio.Task[Message | None] | None = None
        self._release_owed = False
        self._refused_beat: Message | None = None
        self._resetting = asyncio.Lock()
        self._asked = self._commanded = self._beaten = 0.0
        self._polled = Signal()
        self._hurry = asyncio.Event()

    @property
    def is_open(self) -> bool:
        """Whether the frame was seen open since our last command."""
        sure = not (self.problem or self._stroke or self._release_owed)
        fresh = sure and self._asked >= self._commanded
        return fresh and self.status is not None and self.status.state is FrameState.OPEN

    @property
    def is_moving(self) -> bool:
        resting = (FrameState.OPEN, FrameState.FAULT)
        return self.status is not None and self.status.state not in resting

    @property
    def in_fault(self) -> bool:
        return self.status is not None and (
            self.status.state is FrameState.FAULT or self.status.fault is not FrameFault.NONE
        )

    @property
    def warning(self) -> Message | None:
        """Warns of a load that nothing will take off. A controller's watchdog always does."""
        return None

    def take_over(self, last: "FrameSupervisor") -> None:
        """From the one that watched before a test of the devices. A controller keeps its faults."""

    def expect(self, load: Load, rules: Rules) -> None:
        """Note the job's load. A controller needs nothing here: each command carries the load."""

    def timeout_cause(self, stroke: LiveStroke, load: Load) -> Message:
        """Why the stroke did not end in time."""
        return say("frame_timeout", "The frame did not finish its stroke. Have it checked.")

    def blockers(self) -> Iterator[Message]:
        problem, status = self.problem or self._refused_beat, self.status
        if problem:
            yield problem
        elif status:
            if status.emergency_stop:
                yield frame_fault(FrameFault.EMERGENCY_STOP)
            elif self.in_fault:
                yield frame_fault(status.fault)
            elif not status.guard_closed:
                yield say("guard_open", "Close the guard.")
            elif not (self.is_open or self._stroke):
                yield say("frame_opening", "Wait for the frame to open.")

    async def supervise(self, polled: Callable[[], None]) -> None:
        shown = self._shown_state()
        while True:
            self._hurry.clear()
            await self._poll()
            self._polled.fire()
            polled()
            state = self._shown_state()
            if state != shown:
                shown = state
                self._changed.fire()
            with suppress(TimeoutError):
                async with asyncio.timeout(self._pause()):
                    await self._hurry.wait()

    @asynccontextmanager
    async def loaded(
        self, load: Load, recording: LiveStroke, interrupt: Callable[[HaltError], None]
    ) -> AsyncIterator[None]:
        """Applies the load, and releases it on every way out."""
        stroke = self._stroke = _Stroke(recording, interrupt, self._why_it_let_go)
        try:
            await self._apply(load, stroke)
            yield
        finally:
            self._stroke = None
            unconfirmed = await self.release()
        if unconfirmed:
            raise HaltError(unconfirmed)

    async def release(self) -> Message | None:
        """Release the load, even if the caller is cancelled. Gives the problem, if any."""
        self._release_owed = True
        if self._release is None or self._release.done():
            self._release = asyncio.create_task(self._let_go())
        return await asyncio.shield(self._release)

    async def reset(self) -> Message | None:
        """Clear a fault. Pending releases go first, since a release would cancel the reset."""
        async with self._resetting:
            if self.problem:
                await self.look()  # The cable may be back since the last poll.
            if not self.in_fault:
                return None
            return await self._release_if_owed() or await self._clear_fault()

    async def look(self) -> None:
        """Wait for a status that was asked for after now."""
        moment = perf_counter()
        while True:
            self._hurry.set()
            await self._polled.wait()
            if self._asked >= moment:
                return

    async def next_status(self, timeout: float | None = None) -> None:
        await self._polled.wait(timeout)

    async def opened(self) -> None:
        while not self.is_open:
            if self.status and self.status.fault is FrameFault.OVERLOAD:
                raise HaltError(frame_fault(FrameFault.OVERLOAD))
            if self.problem or self.in_fault:
                raise HaltError(self.problem or next(self.blockers()))
            await self.next_status()

    def _why_it_let_go(self, status: FrameStatus) -> Message:
        return say("frame_let_go.by_itself", "The frame let go by itself. Have it checked.")

    def _shown_state(self) -> object:
        """The state that the pages show. `changed` fires when it differs."""
        return tuple(self.blockers())

    async def _apply(self, load: Load, stroke: _Stroke) -> None:
        try:
            await self._frame.load(load.force_n, load.speed_mm_s)
        except DeviceError as error:
            raise HaltError(frame_problem(error)) from error
        stroke.acknowledged = True
        if not self.has_a_controller:  # It has no state of its own to lag behind.
            stroke.recording.state = FrameState.APPROACHING
        self._hurry.set()

    async def _release_if_owed(self) -> Message | None:
        if self._release:
            # Ignore its result: it may have been sent while the cable was out.
            await asyncio.wait([self._release])
        return await self.release() if self._release_owed else None

    async def _clear_fault(self) -> Message | None:
        try:
            await self._frame.reset()
        except DeviceError as error:
            await self.release()  # It puts the handshake back in step.
            return frame_problem(error)
        await self.look()
        return None

    async def _let_go(self) -> Message | None:
        try:
            await self._frame.release()
        except DeviceError as error:
            return frame_problem(error)
        self._release_owed, self._commanded = False, perf_counter()
        self._hurry.set()
        return None

    async def _poll(self) -> None:
        asked = perf_counter()
        # A status asked for before the acknowledgement may describe the stroke before.
        stroke = self._stroke if self._stroke and self._stroke.acknowledged else None
        try:
            status = await self._frame.status()
            self.status, self.problem, self._asked = status, None, asked
            if stroke and stroke is self._stroke and status.current:
                stroke.record(status, asked)
            await self._keep_or_release(status)
        except DeviceError as error:
            self.status, self.problem, self._asked = None, frame_problem(error), asked
            if self._stroke:
                self._stroke.interrupt(HaltError(self.problem))

    async def _keep_or_release(self, status: FrameStatus) -> None:
        """No heartbeat for a load that nobody wants: if release fails, the watchdog acts."""
        if self._stroke is None and (self._release_owed or self._closing_unasked(status)):
            await self.release()
        elif self._stroke or status.current:
            moment = perf_counter()
            if moment >= self._beaten + self._settings.beat_s:
                self._beaten = moment
                await self._beat()

    async def _beat(self) -> None:
        """Send the heartbeat. A wrong address is noted outside `problem`, which polls clear."""
        try:
            await self._frame.beat()
        except DeviceError as error:
            if error.symptom is Symptom.NO_SUCH_REGISTER:
                self._refused_beat = frame_problem(error)
            raise
        self._refused_beat = None

    def _closing_unasked(self, status: FrameStatus) -> bool:
        return status.state in CLOSING and self._asked >= self._commanded

    def _pause(self) -> float:
        poll_s, beat_s = self._settings.poll_ms / 1000, self._settings.beat_s
        if self.is_open or self.problem:
            return min(5 * poll_s, _RETRY_S, beat_s)
        state = self.status.state if self.status else None
        building = state is FrameState.BUILDING and self.has_a_controller
        # While the load builds, the hold is about to begin. A beat goes only with a poll.
        return min(poll_s / 4 if building else poll_s, beat_s)
