"""Load-cell transmitters, each scaled in its own way."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._faults._modbus_replies import ModbusFaults
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply
from simulators._wires._modbus import ModbusError, Registers, Table

# Runs of registers by their first address. A read must lie within one run.
_Runs = Mapping[int, Sequence[int]]


def _laumas(shown: float, peak: float, broken: bool) -> _Runs:
    """Magnitudes, with their signs in the status. Bit 11, stable, is no fault."""
    negative = round(shown) < 0
    status = broken | negative << 7 | negative << 8 | 1 << 11
    gross = modbus.int32(abs(shown))
    return {0: [0] * 6 + [status, *gross, *gross, *modbus.int32(peak), 0]}


def _owen(shown: float, peak: float, broken: bool) -> _Runs:
    return {0x46: modbus.float32(shown), 0x56: [2 * broken]}


def _seneca(shown: float, peak: float, broken: bool) -> _Runs:
    return {61: [0, 0, *modbus.float32(shown), 0]}


class Make(NamedTuple):
    encode: Callable[[float, float, bool], _Runs]
    scale_n: float


TRANSMITTERS = {
    "laumas-tlb": Make(_laumas, 1),
    "owen-mv110-1td": Make(_owen, 1000),
    "seneca-z-sg": Make(_seneca, 9.80665),
}


class Transmitter(Registers):
    """A broken cell shows no force. The peak is kept from stroke to stroke."""

    def __init__(self, bench: Bench, profile: str) -> None:
        self._bench, self._make = bench, TRANSMITTERS[profile]
        self._wire_faults = ModbusFaults(bench, "transmitter")
        self._force_n = self._peak_n = self._sensed_s = 0.0

    def serve(self, request: bytes, frame: Framer) -> Reply:
        if self._bench.take(Fault.SILENT_CELL):
            return Reply()
        return self._wire_faults.exchange(request, frame, lambda: modbus.respond(self, request))

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        if table is not Table.HOLDING:
            raise ModbusError(modbus.ILLEGAL_FUNCTION)
        broken = self._bench.take(Fault.BROKEN_CELL)
        if not (broken or self._bench.take(Fault.FROZEN_CELL)):
            self._sense()
        shown = 0 if broken else self._force_n / self._make.scale_n
        runs = self._make.encode(shown, self._peak_n / self._make.scale_n, broken)
        first = max((first for first in runs if first <= address), default=min(runs))
        return modbus.window(runs[first], first, address, count)

    def _sense(self) -> None:
        with self._bench.now() as machine:
            quirks = machine.ram.quirks
            if machine.now_s >= self._sensed_s + quirks.cell_refresh_s:
                self._force_n = machine.sense_force_n() + quirks.cell_offset_n
                self._peak_n = max(self._peak_n, machine.ram.peak_n * quirks.force_scale)
                self._sensed_s = machine.now_s
