"""Indicators that are Modbus units. Both count micrometres."""

from collections.abc import Sequence

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._faults._indicator_replies import IndicatorFaults
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply
from simulators._wires._modbus import ModbusError, Registers, Table


def _sign_and_magnitude(value: float) -> tuple[int, int]:
    return modbus.int32((value < 0) << 24 | abs(round(value)))


MODBUS_INDICATORS = {
    "indicator-sign-magnitude": (Table.HOLDING, 0, _sign_and_magnitude),
    "indicator-int32": (Table.INPUT, 0x37, modbus.int32),
}


class ModbusIndicator(Registers):
    def __init__(self, bench: Bench, profile: str) -> None:
        self._bench = bench
        self._wire_faults = IndicatorFaults(bench)
        self._table, self._address, self._encode = MODBUS_INDICATORS[profile]

    def serve(self, request: bytes, frame: Framer) -> Reply:
        if self._bench.take(Fault.UNPLUGGED):  # the line is still there for the other units
            return Reply()
        return self._wire_faults.deliver(lambda: frame(modbus.respond(self, request)))

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        if table is not self._table:
            raise ModbusError(modbus.ILLEGAL_FUNCTION)
        if self._bench.take(Fault.ERROR_CODE):
            raise ModbusError(modbus.DEVICE_FAILURE)
        counts = round(self._bench.read_mm(1, decimals=3) * 1000)
        return modbus.window(self._encode(counts), self._address, address, count)
