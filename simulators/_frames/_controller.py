"""The load frame's controller: commands, safety and watchdog, apart from any register map."""

from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from simulators._frames._machine import RELIEF_FACTOR, Machine, State
from simulators._physics._ram import AbortCause, Phase, Ram

MAX_SPEED_MM_S = 50.0


class Response(Enum):
    ACCEPTED = auto()
    BUSY = auto()
    UNSAFE = auto()
    OUT_OF_RANGE = auto()


class Trip(Enum):
    WATCHDOG = auto()
    GUARD = auto()
    EMERGENCY_STOP = auto()
    OVERLOAD = auto()
    NO_CONTACT = auto()
    DRIVE = auto()


@dataclass(frozen=True)
class Status:
    """What the controller reports, before a register map gives it addresses and scales."""

    sequence: int
    answer: Response
    state: State
    fault: Trip | None
    guard_closed: bool
    emergency_stop: bool
    force_n: float
    peak_n: float
    position_mm: float
    top_speed_mm_s: float
    clock_ms: int
    presses: int
    rated_load_n: float


_TRIPS = {AbortCause.OVERLOAD: Trip.OVERLOAD, AbortCause.NO_CONTACT: Trip.NO_CONTACT}


class Controller(Machine):
    def __init__(self, rated_load_n: float, speedup: float, random: Random) -> None:
        super().__init__(Ram(RELIEF_FACTOR * rated_load_n), speedup, random)
        self.rated_load_n = rated_load_n
        self.fault: Trip | None = None
        self.drive_failed = False
        self.restarts = self.sequence = 0
        self.answer = Response.ACCEPTED
        self._clock_ms = 0
        self._started_s = self._position_error_mm = 0.0
        self._fed_s = self._watchdog_s = 0.0

    @property
    def state(self) -> State:
        """The state is FAULT only once the ram is back, because FAULT promises no load."""
        if self.fault and self.ram.phase is Phase.OPEN:
            return State.FAULT
        return super().state

    def advance(self, now_s: float) -> None:
        """The watchdog trips at its due time, even if this is called much later."""
        due_s = self._fed_s + self._watchdog_s
        if self.now_s <= due_s < now_s:
            super().advance(due_s)
            if self.ram.phase is not Phase.OPEN:
                self.watchdog_trips += 1
                self._trip(Trip.WATCHDOG)
        super().advance(now_s)

    def status(self) -> Status:
        return Status(
            sequence=self.sequence,
            answer=self.answer,
            state=self.state,
            fault=self.fault,
            guard_closed=self.guard_closed,
            emergency_stop=self.emergency_stop,
            force_n=self.sense_force_n(),
            peak_n=self.ram.peak_n * self.ram.quirks.force_scale,
            position_mm=self._sense_position_mm(),
            top_speed_mm_s=self.ram.top_speed_mm_s,
            clock_ms=self._tick(),
            presses=self.presses,
            rated_load_n=self.rated_load_n,
        )

    def feed_watchdog(self) -> None:
        self._fed_s = self.now_s

    def load(self, load_n: float, speed_mm_s: float, watchdog_s: float) -> Response:
        if self._unsafe:
            return Response.UNSAFE
        if self.state is not State.OPEN:
            return Response.BUSY
        if not (0 < load_n <= self.rated_load_n and 0 < speed_mm_s <= MAX_SPEED_MM_S):
            return Response.OUT_OF_RANGE
        self._watchdog_s = watchdog_s
        self.feed_watchdog()
        self.ram.load(load_n, speed_mm_s)
        noise_mm = self.ram.quirks.ram_noise_mm
        self._position_error_mm = self._random.gauss(0, noise_mm) if noise_mm else 0.0
        if self.ram.quirks.backlash_mm:
            self._position_error_mm -= self._random.uniform(0, self.ram.quirks.backlash_mm)
        self.strokes += 1
        return Response.ACCEPTED

    def release(self) -> Response:
        self.ram.release()
        return Response.ACCEPTED

    def reset(self) -> Response:
        if self._unsafe:
            return Response.UNSAFE
        if self.drive_failed or self.ram.phase is not Phase.OPEN:
            return Response.BUSY
        self.fault = None
        return Response.ACCEPTED

    def set_guard(self, closed: bool) -> None:
        self.guard_closed = closed
        if not closed and self.ram.pressing:
            self._trip(Trip.GUARD)

    def set_emergency_stop(self, pressed: bool) -> None:
        self.emergency_stop = pressed
        if pressed:
            self._trip(Trip.EMERGENCY_STOP)

    def set_drive(self, failed: bool) -> None:
        self.drive_failed = failed
        if failed:
            self._trip(Trip.DRIVE)

    def restart(self) -> None:
        """Let go, and forget all that was in memory."""
        self.ram.release()
        self.fault = Trip.DRIVE if self.drive_failed else None
        self.sequence = self.presses = self._clock_ms = 0
        self.answer = Response.ACCEPTED
        self._started_s = self.now_s
        self.restarts += 1

    def _sense_position_mm(self) -> float:
        position_mm = max(0.0, self.ram.position_mm + self._position_error_mm)
        step_mm = self.ram.quirks.ram_step_mm
        return position_mm // step_mm * step_mm if step_mm else position_mm

    def _tick(self) -> int:
        """Two reads within one millisecond, or one wrap apart, must not look like stale data."""
        step = max(1, int((self.now_s - self._started_s) * 1000) - self._clock_ms)
        self._clock_ms += step if step & 0xFFFF else step + 1
        return self._clock_ms

    def _on_mishap(self, mishap: AbortCause) -> None:
        self._trip(_TRIPS[mishap])

    def _trip(self, fault: Trip) -> None:
        self.fault = self.fault or fault  # the first cause is the one worth knowing
        self.ram.release()
