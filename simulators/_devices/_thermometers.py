"""Thermometer modules, with the block on channel 1 and the part on channel 2."""

from collections.abc import Sequence

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply
from simulators._wires._modbus import ModbusError, Registers, Table


def _owen(celsius: float | None) -> Sequence[int]:
    """Decimals, scaled value, status, time and float. Only the status tells of an open sensor."""
    shown = 20.0 if celsius is None else celsius
    status = 0xF00D if celsius is None else 0
    return [1, round(shown * 10) & 0xFFFF, status, 0, *modbus.float32(shown)]


def _eletechsup(celsius: float | None) -> Sequence[int]:
    return [round((-43.5 if celsius is None else celsius) * 10) & 0xFFFF]


THERMOMETERS = {  # the table, the number of channels, and one channel's registers
    "owen-mv110-8a": (Table.INPUT, 8, _owen),
    "eletechsup-pta8c04": (Table.HOLDING, 4, _eletechsup),
}


class Thermometer(Registers):
    def __init__(self, bench: Bench, profile: str) -> None:
        self._bench = bench
        self._table, self._channels, self._encode = THERMOMETERS[profile]

    def serve(self, request: bytes, frame: Framer) -> Reply:
        if self._bench.take(Fault.SILENT_THERMOMETER):
            return Reply()
        return Reply.of(frame(modbus.respond(self, request)))

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        if table is not self._table:
            raise ModbusError(modbus.ILLEGAL_FUNCTION)
        with self._bench.now() as machine:
            fixture = machine.ram.fixture
            part_c = None if self._bench.take(Fault.OPEN_SENSOR) else fixture.part_c
            channels = [fixture.block_c, part_c] + [None] * (self._channels - 2)
        registers = [word for celsius in channels for word in self._encode(celsius)]
        return modbus.window(registers, 0, address, count)
