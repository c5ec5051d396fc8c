"""The frame, the indicators and their faults on one clock, shared between threads."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from random import Random
from threading import RLock
from typing import Any

from simulators._devices._relays import Relays
from simulators._faults._faults import Fault, Injection, Moment
from simulators._faults._quirks import Quirks
from simulators._frames._controller import Controller, Response, Status
from simulators._frames._cylinder import Cylinder
from simulators._frames._lever import Lever
from simulators._frames._machine import Machine
from simulators._physics._indicator import Indicator
from simulators._physics._pieces import HandGauge, Shell
from simulators._physics._ram import AbortCause, Phase

_QUIRKS: dict[Fault, dict[str, Any]] = {
    Fault.FROZEN: {"frozen": True},
    Fault.REVERSED: {"reversed": True},
    Fault.OVERLOAD: {"force_factor": 1e6},  # the force loop runs away, up to the relief valve
    Fault.SAGGING: {"sag": 0.2},
    Fault.TOO_FAST: {"speed_factor": 3.0},
    Fault.NO_CONTACT: {"misses": True},
    Fault.LEAKING_CYLINDER: {"leak_per_s": 0.1},
}
# For each fault: the kind of machine that can have it, and how it is switched on and off.
_SWITCHES: dict[Fault, tuple[type[Machine], Callable[[Any, bool], None]]] = {
    Fault.GUARD: (Machine, lambda machine, active: machine.set_guard(not active)),
    Fault.EMERGENCY_STOP: (Machine, lambda machine, active: machine.set_emergency_stop(active)),
    Fault.DRIVE: (Controller, Controller.set_drive),
    Fault.STUCK_VALVE: (Cylinder, Cylinder.set_stuck),
    Fault.WELDED_RELAY: (Cylinder, Cylinder.set_welded),
}
_FAULT_SHOWN_BY: dict[Phase | AbortCause | None, Fault] = {
    Phase.APPROACHING: Fault.TOO_FAST,
    Phase.HOLDING: Fault.SAGGING,
    AbortCause.OVERLOAD: Fault.OVERLOAD,
    AbortCause.NO_CONTACT: Fault.NO_CONTACT,
}


class Bench:
    def __init__(
        self, seed: int, speedup: float, rated_load_n: float, channels: Sequence[int], rig: str
    ) -> None:
        # Each device has its own random generator, so that polling one changes no other's noise.
        kind = {"controller": Controller, "valve": Cylinder, "manual": Lever}[rig]
        self._machine = machine = kind(rated_load_n, speedup, Random(f"frame {seed}"))
        machine.on_motion = self._moved
        machine.on_stroke = self._stroke_begins
        self.relays = Relays(machine.set_relay) if isinstance(machine, Cylinder) else Relays()
        self.on_module_reset: Callable[[], None] = lambda: None
        self.indicators = {
            channel: Indicator(Random(f"indicator {seed}" + "+" * place))
            for place, channel in enumerate(channels)
        }
        self.hand_gauge = HandGauge()
        self.seed = seed
        self.late_s = 1.5
        self.load_commands = 0
        self.on_stroke: Callable[[], None] | None = None
        self.fired: dict[Fault, None] = {}  # a set that keeps its order
        self._armed: list[Injection] = []
        self._active: dict[Fault, Injection] = {}
        self._quirks = Quirks()
        self._stale: Status | None = None
        self._phase = Phase.OPEN
        self._refreshed_gap_mm = self._machine.ram.gap_mm
        self._lock = RLock()
        self._inside = False
        self._began_s = time.perf_counter()

    @contextmanager
    def now(self) -> Iterator[Machine]:
        """Lock the bench and advance it to the present. All access goes through this."""
        with self._lock:
            if self._inside:
                yield self._machine
                return
            self._inside = True
            try:
                self._catch_up()
                yield self._machine
                self._notice_phase()
            finally:
                self._inside = False

    @contextmanager
    def controller(self) -> Iterator[Controller]:
        with self.now() as machine:
            assert isinstance(machine, Controller), "only a controller has a register map"
            yield machine

    @property
    def has_pending_change(self) -> bool:
        """Whether a fault is yet to begin, or to end by itself."""
        with self.now():
            return bool(self._armed) or any(active.seconds for active in self._active.values())

    def read_mm(self, channel: int, decimals: int) -> float:
        with self.now() as machine:
            ram = machine.ram
            indicator = self.indicators[channel]
            shown_mm = indicator.read_mm(self._lift_mm(channel), ram.quirks, decimals)
            self.take(Fault.FROZEN)
            self.take(Fault.REVERSED)
            return 0.0 if ram.quirks.nought_under_load and ram.phase is Phase.HOLDING else shown_mm

    def status(self) -> Status:
        with self.controller() as controller:
            stale = self._stale
            return stale if self.take(Fault.STALE_REGISTERS) and stale else controller.status()

    def load(self, load_n: float, speed_mm_s: float, watchdog_s: float) -> Response:
        with self.controller() as controller:
            self.load_commands += 1
            answer = controller.load(load_n, speed_mm_s, watchdog_s)
            if answer is Response.ACCEPTED:
                self._stroke_begins()
            return answer

    def adjust(self, **changes: Any) -> None:
        with self.now():
            self._quirks = replace(self._quirks, **changes)
            self._apply_quirks()

    def inject(self, injection: Injection) -> None:
        with self.now():
            self._armed.append(injection)
            self.reach(Moment.NOW)

    def reach(self, moment: Moment) -> None:
        with self.now():
            due = [armed for armed in self._armed if armed.when is moment]
            self._armed = [armed for armed in self._armed if armed.when is not moment]
            for injection in due:
                self._begin(injection)

    def take(self, fault: Fault) -> bool:
        """Whether the fault spoils this exchange, which then counts against its limit."""
        with self.now():
            injection = self._active.get(fault)
            if injection is None:
                return False
            self.fired[fault] = None
            if injection.replies is not None:
                injection.replies -= 1
                if not injection.replies:
                    self._end(fault)
            return True

    def lasting(self, fault: Fault) -> bool:
        """Whether the fault is at work with no limit of replies."""
        with self.now():
            return fault in self._active and self._active[fault].replies is None

    def heal(self) -> None:
        with self.now() as machine:
            for fault in list(self._active):
                self._end(fault)
            self._armed.clear()
            self.fired.clear()
            machine.set_guard(True)
            machine.set_emergency_stop(False)

    def _stroke_begins(self) -> None:
        if self.on_stroke:
            self.on_stroke()

    def _lift_mm(self, channel: int) -> float:
        """The first two indicators sit on either side of the block; the third is the hand gauge."""
        ram = self._machine.ram
        place = list(self.indicators).index(channel)
        if place == 2:
            return self.hand_gauge.lift_mm
        tilt = ram.fixture.piece.tilt_mm if isinstance(ram.fixture.piece, Shell) else 0.0
        stuck = ram.quirks.frozen_under_load and ram.phase in (Phase.BUILDING, Phase.HOLDING)
        gap = self._refreshed_gap_mm if ram.quirks.refresh_s else ram.gap_mm
        return (ram.fixture.gap_mm() if stuck else gap) + (-tilt if place else tilt)

    def _catch_up(self) -> None:
        ram = self._machine.ram
        now_s = time.perf_counter() - self._began_s
        if self.relays.trips_at_s <= now_s:  # The module's watchdog trips at its due time, not now.
            self._machine.advance(max(self.relays.trips_at_s, self._machine.now_s))
            if isinstance(self._machine, Cylinder) and ram.pressing:
                self._machine.watchdog_trips += 1
            self.relays.trip()
        period_s = ram.quirks.refresh_s
        if period_s:  # A gateway samples at a fixed period, whether or not it is polled.
            sampled_s = now_s // period_s * period_s
            if sampled_s > self._machine.now_s:
                self._machine.advance(sampled_s)
                self._refreshed_gap_mm = ram.gap_mm
        else:
            self._refreshed_gap_mm = ram.gap_mm
        self._machine.advance(now_s)
        for injection in list(self._active.values()):
            if injection.ends_s <= self._machine.now_s:
                self._end(injection.fault)

    def _moved(self, phase: Phase, mishap: AbortCause | None) -> None:
        leak = Fault.LEAKING_CYLINDER if phase is Phase.HOLDING else None
        for fault in (_FAULT_SHOWN_BY.get(phase), _FAULT_SHOWN_BY.get(mishap), leak):
            if fault is not None and fault in self._active:
                self.fired[fault] = None
        self._notice_phase()

    def _notice_phase(self) -> None:
        while self._phase is not self._machine.ram.phase:  # a fault may end the phase at once
            self._phase = self._machine.ram.phase
            if self._phase is not Phase.OPEN:
                self.reach(Moment[self._phase.name])

    def _begin(self, injection: Injection) -> None:
        fault, machine = injection.fault, self._machine
        if injection.seconds is not None:
            injection.ends_s = machine.now_s + injection.seconds
        if fault is Fault.FROZEN:
            for channel, indicator in self.indicators.items():
                indicator.read_mm(self._lift_mm(channel), machine.ram.quirks)
        elif fault is Fault.STALE_REGISTERS and isinstance(machine, Controller):
            self._stale = machine.status()
        elif fault is Fault.RESTART and isinstance(machine, Controller):
            machine.restart()
            self.fired[fault] = None
        elif fault is Fault.MODULE_RESET:
            self.on_module_reset()
            self.fired[fault] = None
        elif self._switch(fault, active=True):
            self.fired[fault] = None
        self._active[fault] = injection
        self._apply_quirks()

    def _end(self, fault: Fault) -> None:
        del self._active[fault]
        self._switch(fault, active=False)
        self._apply_quirks()

    def _switch(self, fault: Fault, *, active: bool) -> bool:
        if fault not in _SWITCHES or not isinstance(self._machine, _SWITCHES[fault][0]):
            return False
        _SWITCHES[fault][1](self._machine, active)
        return True

    def _apply_quirks(self) -> None:
        quirks = self._quirks
        for fault in self._active:
            quirks = replace(quirks, **_QUIRKS.get(fault, {}))
        self._machine.ram.set_quirks(quirks)
