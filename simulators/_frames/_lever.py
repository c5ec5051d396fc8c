"""A frame that a hand works. It overshoots, trembles and may let go too soon."""

import math
from dataclasses import dataclass
from random import Random

from simulators._frames._machine import Machine
from simulators._physics._ram import Phase, Ram

EASING_S = 0.12  # the time constant with which an overshoot is taken back
STEADYING_S = 1.5  # and with which the hand calms down
SWAY_HZ, SHAKE_HZ = 0.9, 8.0


@dataclass(frozen=True)
class Grip:
    """How one stroke is made. Forces are fractions of the load; the defaults are a steady hand."""

    speed_mm_s: float = 8.0
    rise_s: float = 0.4  # from contact to the crest
    overshoot: float = 0.03
    tremor: float = 0.004  # the amplitude at first; a third of it remains
    holds_s: float = math.inf  # after the crest, unless it is told to let go

    def __post_init__(self) -> None:
        if not (self.speed_mm_s > 0 and self.rise_s > 0 and min(self.tremor, self.holds_s) >= 0):
            raise ValueError("Give a speed and a rise above zero, and no negative tremor or hold.")


class HandRam(Ram):
    grip = Grip()
    tremor_phase = 0.0

    def _build(self, seconds: float) -> float:
        began_s, rise_s = self._contact_s, self.grip.rise_s
        self._contact_s = min(began_s + seconds, rise_s)
        self._press(self._held_n * (1 + self.grip.overshoot) * self._contact_s / rise_s)
        if self._contact_s == rise_s:
            self.phase = Phase.HOLDING
        return began_s + seconds - self._contact_s if self.phase is Phase.HOLDING else 0.0

    def _hold(self, seconds: float) -> float:
        grip = self.grip
        wanted_s = self._contact_s + seconds - grip.rise_s
        held_s = min(wanted_s, grip.holds_s)
        self._contact_s = grip.rise_s + held_s
        eased = math.exp(-held_s / EASING_S)
        sway = math.sin(math.tau * SWAY_HZ * held_s + self.tremor_phase)
        shake = math.sin(math.tau * SHAKE_HZ * held_s + self.tremor_phase)
        tremor = grip.tremor * (1 - eased) * (1 + 2 * math.exp(-held_s / STEADYING_S)) / 3
        off = grip.overshoot * eased + tremor * (0.7 * sway + 0.3 * shake)
        self._press(self._held_n * (1 + off))
        if held_s == grip.holds_s:
            self.phase = Phase.RELEASING
        return wanted_s - held_s


class Lever(Machine):
    """Nothing but the hand ends a stroke: it has no relief valve, and no guard acts on it."""

    ram: HandRam

    def __init__(self, rated_load_n: float, speedup: float, random: Random) -> None:
        super().__init__(HandRam(math.inf), speedup, random)

    def pull(self, load_n: float, grip: Grip) -> None:
        if not self.ram.pressing:
            self.ram.grip = grip
            self.ram.tremor_phase = self._random.uniform(0, math.tau)
            self._close_at(load_n, grip.speed_mm_s)
