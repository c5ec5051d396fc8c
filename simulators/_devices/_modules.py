"""The register maps of output modules, each with its factory settings."""

import math
from collections.abc import Sequence

from simulators._bench import Bench
from simulators._devices._relays import CHANNELS, OUTPUTS
from simulators._faults._faults import Fault, Moment
from simulators._faults._modbus_replies import ModbusFaults
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply
from simulators._wires._modbus import Bits, ModbusError, Registers, Table

HOST_OK = 0x3038  # A read of this address feeds the watchdog, also where polling does not.


class Module(Registers):
    """A subclass adds its parameters, and says what they do to the relays."""

    outputs: int
    inputs: int

    def __init__(self, bench: Bench) -> None:
        self._bench, self._relays = bench, bench.relays
        self._wire_faults = ModbusFaults(bench, "module")
        self._coils: dict[int, bool] = {}
        self._words: dict[int, int] = {}
        bench.on_module_reset = self._factory_reset
        self._factory_reset()

    def serve(self, request: bytes, frame: Framer) -> Reply:
        with self._bench.now():
            if self._bench.take(Fault.SILENT_MODULE):
                return Reply()
            return self._wire_faults.exchange(request, frame, lambda: self._respond(request))

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        wanted = range(address, address + count)
        if table is not Table.HOLDING or not self._words.keys() >= set(wanted):
            raise ModbusError(modbus.ILLEGAL_ADDRESS)
        return [self._words[at] for at in wanted]

    def write(self, address: int, values: Sequence[int]) -> None:
        self.read(Table.HOLDING, address, len(values))
        if not self._bench.take(Fault.DEAF_MODULE):
            self._words |= dict(enumerate(values, address))
            self._apply()

    def read_bits(self, bits: Bits, address: int, count: int) -> Sequence[int]:
        if bits is Bits.INPUTS:
            with self._bench.now() as machine:
                inputs = self._relays.inputs(machine.now_s, machine.guard_closed)
            return modbus.window(inputs[: self.inputs], 0, address, count)
        coils = dict(enumerate(self._relays.outputs[: self.outputs])) | self._own_coils()
        wanted = range(address, address + count)
        if not coils.keys() >= set(wanted):
            raise ModbusError(modbus.ILLEGAL_ADDRESS)
        return [coils[at] for at in wanted]

    def write_bits(self, address: int, values: Sequence[bool]) -> None:
        self.read_bits(Bits.COILS, address, len(values))
        for at, on in enumerate(values, address):
            if at == OUTPUTS.index("valve"):
                self._bench.reach(Moment.LOAD_COMMAND if on else Moment.RELEASE_COMMAND)
            if not self._bench.take(Fault.DEAF_MODULE):
                self._write_coil(at, on)

    def _respond(self, request: bytes) -> bytes:
        if self._relays.fed_by_polling or int.from_bytes(request[1:3]) == HOST_OK:
            self._feed()
        return modbus.respond(self, request)

    def _feed(self) -> None:
        with self._bench.now() as machine:
            self._relays.fed_s = machine.now_s

    def _own_coils(self) -> dict[int, bool]:
        return self._coils

    def _write_coil(self, address: int, on: bool) -> None:
        self._relays.switch(address, on)

    def _factory_reset(self) -> None:
        self._relays.tripped = False
        for output in range(CHANNELS):
            self._relays.switch(output, False)
        self._apply()

    def _apply(self) -> None:
        """Pass the parameters on to the relays. A module with no watchdog has none."""


class Waveshare(Module):
    outputs = inputs = 8


class IcpDas(Module):
    """After a timeout it refuses writes to its outputs, until `TRIPPED` is cleared."""

    outputs, inputs = 5, 0
    SAFE, POWER_ON, ENABLE, TRIPPED, TIME = 128, 160, 260, 269, 488

    def _own_coils(self) -> dict[int, bool]:
        return self._coils | {self.TRIPPED: self._relays.tripped}

    def _write_coil(self, address: int, on: bool) -> None:
        if address < self.outputs and self._relays.tripped:
            raise ModbusError(modbus.DEVICE_FAILURE)
        if address < self.outputs:
            self._relays.switch(address, on)
        elif address == self.TRIPPED:
            self._relays.tripped &= not on
            self._feed()
        else:
            self._coils[address] = on
            self._apply()

    def _factory_reset(self) -> None:
        self._words = {self.TIME: 0}
        self._coils = {self.ENABLE: False}
        for first in self.SAFE, self.POWER_ON:
            self._coils |= dict.fromkeys(range(first, first + self.outputs), False)
        super()._factory_reset()

    def _apply(self) -> None:
        if self._relays.watchdog_s == math.inf:
            self._feed()
        runs = self._coils[self.ENABLE] and self._words[self.TIME]
        self._relays.watchdog_s = self._words[self.TIME] / 10 if runs else math.inf
        self._relays.safe = [self._coils[self.SAFE + output] for output in range(self.outputs)]


class WirenBoard(Module):
    """As delivered, a timeout does nothing, and each input switches its relay."""

    outputs = inputs = 6
    COMMON_MODE, TIME, INPUT_MODE, SAFE, ACTION = 5, 8, 9, 930, 938
    UNLINKED = 3

    def _feed(self) -> None:
        super()._feed()
        self._relays.tripped = False

    def _factory_reset(self) -> None:
        self._words = {self.TIME: 10, self.COMMON_MODE: 1}
        for first in self.INPUT_MODE, self.SAFE, self.ACTION:
            self._words |= dict.fromkeys(range(first, first + self.outputs), 0)
        super()._factory_reset()

    def _apply(self) -> None:
        words, relays = self._words, self._relays
        pins = range(self.outputs)
        relays.watchdog_s = words[self.TIME] or math.inf
        relays.safe = [bool(words[self.SAFE + n]) if words[self.ACTION + n] else None for n in pins]
        modes = [words[self.COMMON_MODE] or words[self.INPUT_MODE + n] for n in pins]
        relays.linked = {n for n in pins if modes[n] != self.UNLINKED}


MODULES: dict[str, type[Module]] = {
    "icpdas-tm-r5": IcpDas,
    "wirenboard-mr6": WirenBoard,
    "waveshare-relay": Waveshare,
}
