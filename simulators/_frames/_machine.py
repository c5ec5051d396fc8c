"""What every kind of frame has: a ram on a clock, a guard, an emergency stop and a force sensor."""

from collections.abc import Callable
from enum import Enum, auto
from random import Random

from simulators._physics._pieces import Mandrel, Piece
from simulators._physics._ram import AbortCause, Phase, Ram

RELIEF_FACTOR = 1.1  # of the rated load, which leaves room for the overshoot at full load
FORCE_NOISE = 0.0005


class State(Enum):
    OPEN = auto()
    APPROACHING = auto()
    BUILDING = auto()
    HOLDING = auto()
    RELEASING = auto()
    FAULT = auto()


class Machine:
    """Everything happens at `now_s`, the wall time of the last `advance`."""

    def __init__(self, ram: Ram, speedup: float, random: Random) -> None:
        self.ram = ram
        self.guard_closed, self.emergency_stop = True, False
        self.strokes = self.presses = self.watchdog_trips = 0
        # Called after each step of motion, with the phase that it was in and any mishap.
        self.on_motion: Callable[[Phase, AbortCause | None], None] = lambda phase, mishap: None
        self.on_stroke: Callable[[], None] = lambda: None
        self.now_s = 0.0
        self._speedup = speedup
        self._random = random

    @property
    def state(self) -> State:
        return State[self.ram.phase.name]

    def advance(self, now_s: float) -> None:
        left_s = (now_s - self.now_s) * self._speedup
        while left_s > 0 and self.ram.phase is not Phase.OPEN:
            phase = self.ram.phase
            left_s, mishap = self.ram.step(left_s)
            self.now_s = now_s - max(0.0, left_s) / self._speedup
            if mishap:
                self._on_mishap(mishap)
            self.on_motion(phase, mishap)
        self.now_s = now_s

    def put(self, piece: Piece | None) -> None:
        """No piece seats twice in just the same way, though a mandrel comes nearer to it."""
        sigma_mm = self.ram.quirks.seating_mm / (2 if isinstance(piece, Mandrel) else 1)
        self.ram.fixture.piece = piece
        self.ram.fixture.seat_mm = self._random.gauss(0, sigma_mm) if sigma_mm else 0.0

    def sense_force_n(self) -> float:
        noise = self._random.uniform(-FORCE_NOISE, FORCE_NOISE)
        return min(self.ram.peak_n, self.ram.force_n * (1 + noise)) * self.ram.quirks.force_scale

    def set_guard(self, closed: bool) -> None:
        self.guard_closed = closed

    def set_emergency_stop(self, pressed: bool) -> None:
        self.emergency_stop = pressed

    @property
    def _unsafe(self) -> bool:
        return self.emergency_stop or not self.guard_closed

    def _close_at(self, load_n: float, true_speed_mm_s: float) -> None:
        """Begin a stroke. The speedup is taken out, as the station times it by its own clock."""
        self.ram.load(load_n, true_speed_mm_s / self._speedup)
        self.strokes += 1
        self.on_stroke()

    def _on_mishap(self, mishap: AbortCause) -> None:
        """Called when the ram has aborted a stroke by itself."""
