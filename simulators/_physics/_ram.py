"""The ram's motion and force. Each phase is solved exactly, so any time step is right."""

import math
from enum import Enum, auto

from simulators._faults._quirks import Quirks
from simulators._physics._pieces import CREEP_TIME_S, NOMINAL_GAP_MM, Bush, Fixture, Shell

OPEN_GAP_MM = NOMINAL_GAP_MM + Quirks.opening_mm
OPENING_SPEED_MM_S = 40.0
RISE_S = 0.12  # from contact to the crest of the overshoot
BUILD_S = 0.15  # from contact to the held force
UNLOAD_S = 0.03
SAG_TIME_S = 0.05


class Phase(Enum):
    OPEN = auto()
    APPROACHING = auto()
    BUILDING = auto()
    HOLDING = auto()
    RELEASING = auto()


class AbortCause(Enum):
    """Why the ram gave up a stroke by itself."""

    OVERLOAD = auto()
    NO_CONTACT = auto()


class Ram:
    def __init__(self, relief_n: float) -> None:
        self.fixture = Fixture()
        self.quirks = Quirks()
        self.phase = Phase.OPEN
        self.gap_mm = OPEN_GAP_MM
        self.force_n = self.peak_n = self.top_speed_mm_s = 0.0
        self._relief_n = relief_n
        self._load_n = self._speed_mm_s = self._contact_s = self._leaked = 0.0
        self._mishap: AbortCause | None = None

    @property
    def position_mm(self) -> float:
        stretch_mm = self.quirks.frame_mm_per_kn * self.force_n / 1000
        return OPEN_GAP_MM - self.gap_mm + stretch_mm + self.quirks.ram_drift_mm

    @property
    def pressing(self) -> bool:
        return self.phase not in (Phase.OPEN, Phase.RELEASING)

    @property
    def _held_n(self) -> float:
        """The true force. The force loop follows its sensor, so the sensor's error changes it."""
        return self._load_n * self.quirks.force_factor / self.quirks.force_scale

    @property
    def _open_gap_mm(self) -> float:
        return NOMINAL_GAP_MM + self.quirks.opening_mm

    def set_quirks(self, quirks: Quirks) -> None:
        self.quirks, self.fixture.dirt_mm = quirks, quirks.dirt_mm
        if self.phase is Phase.OPEN:
            self.gap_mm = self._open_gap_mm

    def load(self, load_n: float, speed_mm_s: float) -> None:
        self._load_n, self._speed_mm_s = load_n, speed_mm_s
        self.peak_n = self.top_speed_mm_s = self._contact_s = self._leaked = 0.0
        self.phase = Phase.APPROACHING

    def release(self) -> None:
        if self.pressing:
            self.phase = Phase.RELEASING

    def step(self, seconds: float) -> tuple[float, AbortCause | None]:
        """Let time pass, at most to the end of the phase. Returns the time that is left."""
        self._mishap = None
        steps = {
            Phase.APPROACHING: self._approach,
            Phase.BUILDING: self._build,
            Phase.HOLDING: self._hold,
            Phase.RELEASING: self._release,
        }
        return steps[self.phase](seconds), self._mishap

    def _approach(self, seconds: float) -> float:
        speed = self._speed_mm_s * self.quirks.speed_factor
        self.top_speed_mm_s = max(self.top_speed_mm_s, speed)
        misses = self.quirks.misses or self.fixture.block is None
        distance = max(0.0, self.gap_mm - (0.0 if misses else self.fixture.gap_mm()))
        if speed * seconds <= distance:
            self.gap_mm -= speed * seconds
            return 0.0
        self.gap_mm -= distance
        self.phase = Phase.BUILDING
        if misses:
            self._abort(AbortCause.NO_CONTACT)
        return seconds - distance / speed

    def _build(self, seconds: float) -> float:
        held = self._held_n
        crest = held * (1 + self.quirks.overshoot)
        overloads = crest > self._relief_n
        end_s = RISE_S * self._relief_n / crest if overloads else BUILD_S
        began_s, until_s = self._contact_s, self._contact_s + seconds
        self._contact_s = max(began_s, min(until_s, end_s))
        if began_s < RISE_S <= self._contact_s:
            self._press(crest)
        self._press(_rising_force(self._contact_s, crest, held))
        if until_s < end_s:
            return 0.0
        self.phase = Phase.HOLDING
        if overloads:
            self._abort(AbortCause.OVERLOAD)
        return until_s - self._contact_s

    def _hold(self, seconds: float) -> float:
        held = self._held_n
        if held > self._relief_n:
            self._press(self._relief_n)
            self._abort(AbortCause.OVERLOAD)
            return seconds
        self._contact_s += seconds
        lost = self.quirks.sag * -math.expm1((BUILD_S - self._contact_s) / SAG_TIME_S)
        self._leaked += self.quirks.leak_per_s * seconds
        self._press(held * (1 - lost) * math.exp(-self._leaked))
        return 0.0

    def _release(self, seconds: float) -> float:
        if self.force_n > 0:
            return self._unload(seconds)
        self.gap_mm = min(self._open_gap_mm, self.gap_mm + OPENING_SPEED_MM_S * seconds)
        if self.gap_mm == self._open_gap_mm:
            self.phase = Phase.OPEN
        return 0.0

    def _unload(self, seconds: float) -> float:
        rate = self.peak_n / UNLOAD_S
        needed_s = self.force_n / rate
        self._press(0.0 if seconds >= needed_s else self.force_n - rate * seconds)
        return seconds - needed_s

    def _press(self, force_n: float) -> None:
        self.force_n = force_n
        self.peak_n = max(self.peak_n, force_n)
        held_s = max(0.0, self._contact_s - BUILD_S)
        gap_mm = self.fixture.gap_mm(force_n, held_s)
        if gap_mm and isinstance(self.fixture.piece, Bush | Shell):
            share = min(1.0, force_n / self._held_n)
            gap_mm -= self.quirks.bend_mm * 4 * share * (1 - share)
            gap_mm += self.quirks.creep_mm * share * math.exp(-held_s / CREEP_TIME_S)
        self.gap_mm = min(self._open_gap_mm, gap_mm)

    def _abort(self, mishap: AbortCause) -> None:
        self._mishap = mishap
        self.phase = Phase.RELEASING


def _rising_force(contact_s: float, crest_n: float, held_n: float) -> float:
    if contact_s <= RISE_S:
        return crest_n * contact_s / RISE_S
    return crest_n + (held_n - crest_n) * (contact_s - RISE_S) / (BUILD_S - RISE_S)
