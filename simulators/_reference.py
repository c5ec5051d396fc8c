"""The controller behind the registers of the `reference` profile."""

import struct
from collections.abc import Sequence

from simulators._bench import Bench
from simulators._controller import Answer, Controller, Fault, State
from simulators._modbus import ILLEGAL_ADDRESS, ModbusError, Table

HEARTBEAT = 10
STATUS = 100
STATUS_COUNT = 16
DEFAULT_WATCHDOG_MS = 1000
LOAD, RELEASE, RESET = 1, 2, 3

ANSWERS = (Answer.ACCEPTED, Answer.BUSY, Answer.UNSAFE, Answer.OUT_OF_RANGE)
STATES = (
    State.OPEN,
    State.APPROACHING,
    State.BUILDING,
    State.HOLDING,
    State.RELEASING,
    State.FAULT,
)
FAULTS = (None, Fault.WATCHDOG, Fault.GUARD, Fault.EMERGENCY_STOP, Fault.OVERLOAD, Fault.NO_CONTACT)


class ReferenceRegisters:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._written = [0, 0, 0, 0, 0, DEFAULT_WATCHDOG_MS, 0, 0, 0, 0, 0]
        self._sequence = self._clock_ms = 0
        self._answer = Answer.ACCEPTED

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        if table is Table.HOLDING and address + count <= len(self._written):
            return self._written[address : address + count]
        if table is Table.HOLDING and STATUS <= address <= STATUS + STATUS_COUNT - count:
            with self._bench.now() as controller:
                return self._status(controller)[address - STATUS :][:count]
        raise ModbusError(ILLEGAL_ADDRESS)

    def write(self, address: int, values: Sequence[int]) -> None:
        if address + len(values) > len(self._written):
            raise ModbusError(ILLEGAL_ADDRESS)
        heartbeat = self._written[HEARTBEAT]
        self._written[address : address + len(values)] = values
        with self._bench.now() as controller:
            if self._written[HEARTBEAT] != heartbeat:
                controller.feed_watchdog()
            if self._written[0] not in (0, self._sequence):
                self._sequence, self._answer = self._written[0], self._obey(controller)

    def _obey(self, controller: Controller) -> Answer:
        command, high, low, speed, watchdog_ms = self._written[1:6]
        if command == LOAD:
            (load_n,) = struct.unpack(">i", struct.pack(">HH", high, low))
            return controller.load(load_n, speed / 100, (watchdog_ms or DEFAULT_WATCHDOG_MS) / 1000)
        if command == RELEASE:
            return controller.release()
        return controller.reset() if command == RESET else Answer.OUT_OF_RANGE

    def _status(self, controller: Controller) -> list[int]:
        return [
            self._sequence,
            ANSWERS.index(self._answer),
            STATES.index(controller.state),
            controller.guard_closed | controller.emergency_stop << 1,
            FAULTS.index(controller.fault),
            *_int32(controller.sense_force_n() * 10),
            *_int32(controller.ram.position_mm * 1000),
            min(round(controller.ram.top_speed_mm_s * 100), 0xFFFF),
            *_int32(controller.ram.peak_n * 10),
            self._tick(controller.now_s),
            controller.presses & 0xFFFF,
            *_int32(controller.rated_load_n),
        ]

    def _tick(self, now_s: float) -> int:
        """Two reads within one millisecond, or one wrap apart, must not look like stale data."""
        step = max(1, int(now_s * 1000) - self._clock_ms)
        self._clock_ms += step if step & 0xFFFF else step + 1
        return self._clock_ms & 0xFFFF


def _int32(value: float) -> tuple[int, int]:
    return divmod(round(value) & 0xFFFF_FFFF, 0x1_0000)
