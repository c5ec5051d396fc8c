"""The bench on its wires, and a side channel that plays the operator's hands."""

import asyncio
from contextlib import ExitStack
from dataclasses import dataclass, replace
from enum import StrEnum
from threading import Lock, Thread
from typing import Any, Self

from simulators._bench import Bench
from simulators._controller import State
from simulators._line import Line, Port
from simulators._mitutoyo_mux import MitutoyoMux
from simulators._modbus import ModbusTcp
from simulators._pieces import Block, Piece
from simulators._ram import Phase
from simulators._reference import ReferenceRegisters
from simulators._tcp import TcpPort


class Cable(StrEnum):
    FRAME = "frame"
    INDICATOR = "indicator"


@dataclass(frozen=True)
class Truth:
    """How things really stand, whatever the devices say."""

    loaded: bool  # the ram exerts a force, be it on an empty block
    open: bool  # the ram is fully back, with or without a fault
    force_n: float
    state: State
    strokes: int
    piece: Piece | None
    guard_closed: bool
    emergency_stop: bool
    unplugged: frozenset[Cable]


class Simulator:
    """Serves on loopback from its own thread while entered. Any thread may call its methods.

    `speedup` hastens the physics and the serial line, but not the watchdog.
    """

    frame_url: str
    indicator_url: str

    def __init__(
        self,
        *,
        seed: int = 0,
        speedup: float = 1.0,
        rated_load_n: float = 100_000,
        pty: bool = False,
        frame_port: int = 0,
        indicator_port: int = 0,
    ) -> None:
        if not (speedup > 0 and rated_load_n > 0):
            raise ValueError("Give a speedup and a rated load above zero.")
        self._bench = Bench(seed, speedup, rated_load_n)
        self._frame = Line(ModbusTcp(ReferenceRegisters(self._bench)), speedup)
        self._indicator = Line(MitutoyoMux({1: self._bench.read_indicator_mm}), speedup)
        self._pty, self._frame_port, self._indicator_port = pty, frame_port, indicator_port
        self._ports: dict[Cable, Port] = {}
        self._unplugged = frozenset(Cable)
        self._cabling = Lock()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._start_loop(stack)
            frame = TcpPort(self._frame, "tcp", self._frame_port)
            self.frame_url = self._connect(stack, Cable.FRAME, frame)
            self.indicator_url = self._connect(stack, Cable.INDICATOR, self._open_indicator())
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def mount(self, block: Block) -> None:
        with self._bench.now() as controller:
            controller.ram.fixture.block = block

    def put(self, piece: Piece | None) -> None:
        with self._bench.now() as controller:
            controller.ram.fixture.piece = piece

    def set_temperatures(self, block_c: float, part_c: float) -> None:
        with self._bench.now() as controller:
            controller.ram.fixture.block_c = block_c
            controller.ram.fixture.part_c = part_c

    def set_guard(self, closed: bool) -> None:
        with self._bench.now() as controller:
            controller.set_guard(closed)

    def set_emergency_stop(self, pressed: bool) -> None:
        with self._bench.now() as controller:
            controller.set_emergency_stop(pressed)

    def press_start(self) -> None:
        with self._bench.now() as controller:
            controller.presses += 1

    def adjust(self, **changes: Any) -> None:
        """Replace the named fields of `Quirks`."""
        with self._bench.now() as controller:
            controller.ram.quirks = replace(controller.ram.quirks, **changes)

    def set_cable(self, device: Cable, plugged: bool) -> None:
        """Returns once the connections are closed, or the address is served again."""
        with self._cabling:
            if device not in self._ports:
                raise RuntimeError("The simulator is not running; use it in a with block.")
            if plugged == (device in self._unplugged):
                switch = _switch(self._ports[device], plugged)
                asyncio.run_coroutine_threadsafe(switch, self._loop).result()
                self._unplugged ^= {Cable(device)}

    def truth(self) -> Truth:
        with self._bench.now() as controller:
            return Truth(
                loaded=controller.ram.force_n > 0,
                open=controller.ram.phase is Phase.OPEN,
                force_n=controller.ram.force_n,
                state=controller.state,
                strokes=controller.strokes,
                piece=controller.ram.fixture.piece,
                guard_closed=controller.guard_closed,
                emergency_stop=controller.emergency_stop,
                unplugged=self._unplugged,
            )

    def _start_loop(self, stack: ExitStack) -> None:
        self._loop = asyncio.SelectorEventLoop()  # Windows' default loop cannot watch a socket
        stack.callback(self._loop.close)
        thread = Thread(target=self._loop.run_forever, name="simulator", daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(self._loop.call_soon_threadsafe, self._loop.stop)

    def _open_indicator(self) -> Port:
        if self._pty:
            from simulators._pty import PtyPort  # Windows cannot import it

            return PtyPort(self._indicator)
        return TcpPort(self._indicator, "socket", self._indicator_port)

    def _connect(self, stack: ExitStack, cable: Cable, port: Port) -> str:
        self._ports[cable] = port
        stack.callback(port.close)
        stack.callback(self._ports.pop, cable)
        stack.callback(self.set_cable, cable, False)
        self.set_cable(cable, True)
        return port.url


async def _switch(port: Port, plugged: bool) -> None:
    if plugged:
        port.plug()
    else:
        await port.unplug()
