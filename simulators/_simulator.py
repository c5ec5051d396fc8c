"""Serves the bench on its ports. Its methods do what an operator would do by hand."""

import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

import tomlkit

from simulators._bench import Bench
from simulators._devices._relays import OUTPUTS, PULSE_S
from simulators._faults._faults import Fault, Injection, Moment
from simulators._frames._cylinder import Cylinder
from simulators._frames._lever import Grip, Lever
from simulators._frames._machine import Machine, State
from simulators._physics._pieces import Block, HandGauge, Piece
from simulators._physics._ram import Phase
from simulators._wires._cabling import Cabling
from simulators._wires._line import Line, Port
from simulators._wires._tcp import TcpPort
from simulators._wiring import Cable, Wiring


@dataclass(frozen=True)
class Truth:
    """The true state of the bench, whatever the devices report."""

    loaded: bool  # the ram exerts a force, be it on an empty block
    open: bool  # the ram is fully back, with or without a fault
    force_n: float
    state: State
    strokes: int
    piece: Piece | None
    guard_closed: bool
    unplugged: frozenset[Cable]
    fired: tuple[Fault, ...]  # those that took effect since the last healing, in order
    watchdog_trips: int
    load_commands: int  # that arrived with a new sequence number, accepted or not
    outputs: frozenset[str]  # those that are on, by their keys under [io]
    unguarded: int  # how often the valve went on with no watchdog to take it off


class Simulator:
    """Serves on loopback from its own thread while entered. Any thread may call its methods.

    `speedup` speeds up the physics and the serial line, but not the watchdog or a fault's times.
    """

    def __init__(
        self,
        *,
        seed: int = 0,
        speedup: float = 1.0,
        rated_load_n: float = 100_000,
        wiring: Wiring | None = None,
        pty: bool = False,
        frame_port: int = 0,
        indicator_port: int = 0,
        late_s: float = 1.5,
    ) -> None:
        if not (speedup > 0 and rated_load_n > 0):
            raise ValueError("Give a speedup and a rated load above zero.")
        wiring = wiring or Wiring()
        self.wiring = replace(wiring, transport="pty") if pty else wiring
        self._bench = Bench(seed, speedup, rated_load_n, wiring.channels, wiring.rig)
        self.late_s = late_s
        self._speedup = speedup
        self._numbers = {Cable.FRAME: frame_port, Cable.INDICATOR: indicator_port}
        self._urls: dict[Cable, str] = {}
        self._cabling: Cabling | None = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            ports = {
                cable: self._open(stack, cable, Line(device, self._speedup))
                for cable, device in self.wiring.devices(self._bench).items()
            }
            self._urls = {cable: port.url for cable, port in ports.items()}
            self._cabling = Cabling(self._bench, ports, stack)
            stack.callback(setattr, self, "_cabling", None)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    @property
    def frame_url(self) -> str:
        return self._urls[Cable.FRAME]

    @property
    def indicator_url(self) -> str:
        """Empty for a dial, which has no port."""
        shared = self.frame_url if self.wiring.protocol == "modbus" else ""
        return self._urls.get(Cable.INDICATOR, shared)

    @property
    def late_s(self) -> float:
        """How late a late reply is, from the indicator or from the frame."""
        return self._bench.late_s

    @late_s.setter
    def late_s(self, seconds: float) -> None:
        self._bench.late_s = seconds

    @property
    def on_stroke(self) -> Callable[[], None] | None:
        """Called as a stroke begins. Time stands still meanwhile, so be quick."""
        return self._bench.on_stroke

    @on_stroke.setter
    def on_stroke(self, callback: Callable[[], None] | None) -> None:
        self._bench.on_stroke = callback

    def settings(self) -> dict[str, Any]:
        """The tables of a station.toml that connects to this bench."""
        self._running()
        return self.wiring.settings(self._urls)

    def settings_toml(self) -> str:
        return tomlkit.dumps(self.settings())

    def display_mm(self) -> float:
        """What a person would read off the main indicator now."""
        return self._bench.read_mm(self.wiring.channels[0], decimals=3)

    def mount(self, block: Block) -> None:
        with self._bench.now() as machine:
            machine.ram.fixture.block = block

    def put(self, piece: Piece | None) -> None:
        with self._bench.now() as machine:
            machine.put(piece)

    def set_hand_gauge(self, size_mm: float, *, around: bool = False) -> None:
        with self._bench.now():
            self._bench.hand_gauge = HandGauge(size_mm, around)

    def apply(self, size_mm: float | None) -> None:
        """Put something of this true size in the hand gauge, or take it out."""
        with self._bench.now():
            self._bench.hand_gauge.size_mm = size_mm

    def set_temperatures(self, block_c: float, part_c: float) -> None:
        with self._bench.now() as machine:
            machine.ram.fixture.block_c = block_c
            machine.ram.fixture.part_c = part_c

    def set_guard(self, closed: bool) -> None:
        with self._bench.now() as machine:
            machine.set_guard(closed)

    def set_emergency_stop(self, pressed: bool) -> None:
        with self._bench.now() as machine:
            machine.set_emergency_stop(pressed)

    def press_start(self) -> None:
        with self._bench.now() as machine:
            machine.presses += 1
            if self.wiring.rig != "controller":
                self._bench.relays.pulse("start_input", machine.now_s)

    def pulse(self, key: str, seconds: float = PULSE_S) -> None:
        """Switch an input of the output module on for a while, such as "bin_input"."""
        with self._bench.now() as machine:
            self._bench.relays.pulse(key, machine.now_s, seconds)

    def regulate(self, force_n: float, speed_mm_s: float = 10.0) -> None:
        """Set the regulator and the throttle of a valve frame."""
        with self._bench.now() as machine:
            if not isinstance(machine, Cylinder):
                raise ValueError("Only a valve frame has a regulator.")
            machine.regulator_n, machine.throttle_mm_s = force_n, speed_mm_s

    def pull(self, force_n: float, grip: Grip | None = None) -> None:
        """Close a manual frame and hold this force, unless a hand is on it already."""
        with self._bench.now() as machine:
            self._lever(machine).pull(force_n, grip or Grip())

    def let_go(self) -> None:
        with self._bench.now() as machine:
            self._lever(machine).ram.release()

    def adjust(self, **changes: Any) -> None:
        """Replace the named fields of `Quirks`. Healing leaves them as they are."""
        self._bench.adjust(**changes)

    def set_cable(self, device: Cable, plugged: bool) -> None:
        """Returns once the connections are closed, or the address is served again."""
        cabling, cable = self._running(), Cable(device)
        if cable not in self._urls:
            raise ValueError(f"The {cable} has no cable of its own here; inject a fault instead.")
        with self._bench.now():
            cabling.pulled = cabling.pulled - {cable} if plugged else cabling.pulled | {cable}
        cabling.settle()

    def inject(
        self,
        fault: Fault,
        when: Moment = Moment.NOW,
        *,
        replies: int | None = None,
        seconds: float | None = None,
    ) -> None:
        """From its moment the fault lasts until healed, or for so many replies or seconds.

        `replies` has no bearing on the faults of the machine itself, such as an open guard.
        """
        cabling = self._running()
        self._bench.inject(Injection(Fault(fault), Moment(when), replies, seconds))
        cabling.settle()

    def heal(self) -> None:
        """End all faults, also those yet to begin. The frame's latched fault stays."""
        cabling = self._running()
        self._bench.heal()
        cabling.pulled = frozenset()
        cabling.settle()

    def truth(self) -> Truth:
        with self._bench.now() as machine:
            return Truth(
                loaded=machine.ram.force_n > 0,
                open=machine.ram.phase is Phase.OPEN,
                force_n=machine.ram.force_n,
                state=machine.state,
                strokes=machine.strokes,
                piece=machine.ram.fixture.piece,
                guard_closed=machine.guard_closed,
                unplugged=self._cabling.unplugged if self._cabling else frozenset(Cable),
                fired=tuple(self._bench.fired),
                watchdog_trips=machine.watchdog_trips,
                load_commands=self._bench.load_commands,
                outputs=frozenset(compress(OUTPUTS, self._bench.relays.outputs)),
                unguarded=self._bench.relays.unguarded,
            )

    @staticmethod
    def _lever(machine: Machine) -> Lever:
        if not isinstance(machine, Lever):
            raise ValueError("Only a manual frame is worked by hand.")
        return machine

    def _running(self) -> Cabling:
        if self._cabling is None:
            raise RuntimeError("The simulator is not running; use it in a with block.")
        return self._cabling

    def _open(self, stack: ExitStack, cable: Cable, line: Line) -> Port:
        scheme = "tcp" if self.wiring.is_on_tcp(cable) else self.wiring.transport
        port: Port
        if scheme == "pty" and sys.platform != "win32":
            from simulators._wires._pty import PtyPort  # Windows cannot import it

            port = PtyPort(line)
        else:
            port = TcpPort(line, scheme, self._numbers.get(cable, 0))
        stack.callback(port.close)
        return port
