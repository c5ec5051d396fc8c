"""The load frame's controller: commands, safety and watchdog, apart from any register map."""

from enum import Enum, auto
from random import Random

from simulators._pieces import Fixture
from simulators._ram import Mishap, Phase, Ram

RELIEF_FACTOR = 1.1  # of the rated load, which leaves room for the overshoot at full load
MAX_SPEED_MM_S = 50.0
FORCE_NOISE = 0.0005


class State(Enum):
    OPEN = auto()
    APPROACHING = auto()
    BUILDING = auto()
    HOLDING = auto()
    RELEASING = auto()
    FAULT = auto()


class Answer(Enum):
    ACCEPTED = auto()
    BUSY = auto()
    UNSAFE = auto()
    OUT_OF_RANGE = auto()


class Fault(Enum):
    WATCHDOG = auto()
    GUARD = auto()
    EMERGENCY_STOP = auto()
    OVERLOAD = auto()
    NO_CONTACT = auto()


_FAULTS = {Mishap.OVERLOAD: Fault.OVERLOAD, Mishap.NO_CONTACT: Fault.NO_CONTACT}


class Controller:
    """Everything happens at `now_s`, the wall time of the last `advance`."""

    def __init__(self, rated_load_n: float, speedup: float, random: Random) -> None:
        self.ram = Ram(Fixture(), RELIEF_FACTOR * rated_load_n)
        self.rated_load_n = rated_load_n
        self.fault: Fault | None = None
        self.guard_closed = True
        self.emergency_stop = False
        self.strokes = self.presses = 0
        self.now_s = self._fed_s = self._watchdog_s = 0.0
        self._speedup = speedup
        self._random = random

    @property
    def state(self) -> State:
        """A fault is a state only once the ram is back, since that state promises no load."""
        if self.fault and self.ram.phase is Phase.OPEN:
            return State.FAULT
        return State[self.ram.phase.name]

    def advance(self, now_s: float) -> None:
        """Catch up. The watchdog bites at its own moment, however much later anyone looks."""
        bite_s = self._fed_s + self._watchdog_s
        if self.now_s <= bite_s < now_s:
            self._run_until(bite_s)
            if self.ram.phase is not Phase.OPEN:
                self._trip(Fault.WATCHDOG)
        self._run_until(now_s)

    def sense_force_n(self) -> float:
        noise = self._random.uniform(-FORCE_NOISE, FORCE_NOISE)
        return min(self.ram.peak_n, self.ram.force_n * (1 + noise))

    def feed_watchdog(self) -> None:
        self._fed_s = self.now_s

    def load(self, load_n: float, speed_mm_s: float, watchdog_s: float) -> Answer:
        if self._unsafe:
            return Answer.UNSAFE
        if self.state is not State.OPEN:
            return Answer.BUSY
        if not (0 < load_n <= self.rated_load_n and 0 < speed_mm_s <= MAX_SPEED_MM_S):
            return Answer.OUT_OF_RANGE
        self._watchdog_s = watchdog_s
        self.feed_watchdog()
        self.ram.load(load_n, speed_mm_s)
        self.strokes += 1
        return Answer.ACCEPTED

    def release(self) -> Answer:
        self.ram.release()
        return Answer.ACCEPTED

    def reset(self) -> Answer:
        if self._unsafe:
            return Answer.UNSAFE
        if self.ram.phase is not Phase.OPEN:
            return Answer.BUSY
        self.fault = None
        return Answer.ACCEPTED

    def set_guard(self, closed: bool) -> None:
        self.guard_closed = closed
        if not closed and self.ram.pressing:
            self._trip(Fault.GUARD)

    def set_emergency_stop(self, pressed: bool) -> None:
        self.emergency_stop = pressed
        if pressed:
            self._trip(Fault.EMERGENCY_STOP)

    @property
    def _unsafe(self) -> bool:
        return self.emergency_stop or not self.guard_closed

    def _run_until(self, now_s: float) -> None:
        mishap = self.ram.run((now_s - self.now_s) * self._speedup)
        self.now_s = now_s
        if mishap:
            self._trip(_FAULTS[mishap])

    def _trip(self, fault: Fault) -> None:
        self.fault = self.fault or fault  # the first cause is the one worth knowing
        self.ram.release()
