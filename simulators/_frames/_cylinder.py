"""A cylinder behind a spring-return valve, with the guard and the emergency stop in series."""

from random import Random

from simulators._frames._machine import RELIEF_FACTOR, Machine
from simulators._physics._ram import Ram


class Cylinder(Machine):
    def __init__(self, rated_load_n: float, speedup: float, random: Random) -> None:
        super().__init__(Ram(RELIEF_FACTOR * rated_load_n), speedup, random)
        self.regulator_n, self.throttle_mm_s = 9500.0, 10.0
        self._relay = self._contact = self._welded = self._stuck = False

    def set_relay(self, on: bool) -> None:
        self._relay = on
        self._follow()

    def set_welded(self, welded: bool) -> None:
        """A contact welds when it next closes, and the relay's coil knows nothing of it."""
        self._welded = welded
        self._follow()

    def set_stuck(self, stuck: bool) -> None:
        """The spool stays where it is, whatever is done to its coil."""
        self._stuck = stuck
        self._follow()

    def set_guard(self, closed: bool) -> None:
        super().set_guard(closed)
        self._follow()

    def set_emergency_stop(self, pressed: bool) -> None:
        super().set_emergency_stop(pressed)
        self._follow()

    def _follow(self) -> None:
        self._contact = self._relay or (self._contact and self._welded)
        if self._stuck:
            return
        if self._unsafe or not self._contact:
            self.ram.release()
        elif not self.ram.pressing:
            self._close_at(self.regulator_n, self.throttle_mm_s)
