"""The load frame as a Modbus unit: its commands under any register map, and its wire faults."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from simulators._bench import Bench
from simulators._faults._faults import Moment
from simulators._faults._modbus_replies import ModbusFaults
from simulators._frames._controller import Controller, Response, Status
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply
from simulators._wires._modbus import ModbusError, Registers, Table

DEFAULT_WATCHDOG_S = 1.0


class CommandCode(Enum):
    LOAD = auto()
    RELEASE = auto()
    RESET = auto()


@dataclass(frozen=True)
class Command:
    sequence: int
    verb: CommandCode | None
    load_n: float
    speed_mm_s: float
    watchdog_s: float


_MOMENTS: Mapping[CommandCode | None, Moment] = {
    CommandCode.LOAD: Moment.LOAD_COMMAND,
    CommandCode.RELEASE: Moment.RELEASE_COMMAND,
}


class Frame(Registers):
    """A subclass is a register map."""

    first_written: int
    at_start: Sequence[int]  # the written registers; the last is the heartbeat
    status_table: Table
    first_status: int

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._written, self._restarts = list(self.at_start), 0
        self._wire_faults = ModbusFaults(bench, "frame")

    @abstractmethod
    def decode(self, written: Sequence[int]) -> Command: ...

    @abstractmethod
    def encode(self, status: Status) -> Sequence[int]: ...

    def serve(self, request: bytes, frame: Framer) -> Reply:
        with self._bench.controller() as controller:
            self._forget_if_restarted(controller)
            command = self._command_in(request, controller)
            if command and command.verb in _MOMENTS:
                self._bench.reach(_MOMENTS[command.verb])
                self._forget_if_restarted(controller)
            respond = partial(modbus.respond, self, request)
            return self._wire_faults.exchange(request, frame, respond, commands=command is not None)

    def read(self, table: Table, address: int, count: int) -> Sequence[int]:
        if table is self.status_table and address >= self.first_status:
            status = self.encode(self._bench.status())
            return modbus.window(status, self.first_status, address, count)
        if table is Table.HOLDING:
            return modbus.window(self._written, self.first_written, address, count)
        raise ModbusError(modbus.ILLEGAL_ADDRESS)

    def write(self, address: int, values: Sequence[int]) -> None:
        heartbeat = self._written[-1]
        self._written = self._overwritten(address, values)
        command = self.decode(self._written)
        with self._bench.controller() as controller:
            if self._written[-1] != heartbeat:
                controller.feed_watchdog()
            if command.sequence not in (0, controller.sequence):
                controller.sequence = command.sequence
                controller.answer = self._obey(command, controller)

    def _command_in(self, request: bytes, controller: Controller) -> Command | None:
        """The new command that this request would start."""
        if request[0] != modbus.WRITE_REGISTERS:
            return None
        try:
            command = self.decode(self._overwritten(*modbus.parse_write(request[1:])))
        except ModbusError:
            return None
        return None if command.sequence in (0, controller.sequence) else command

    def _overwritten(self, address: int, values: Sequence[int]) -> list[int]:
        start = address - self.first_written
        if not 0 <= start <= len(self._written) - len(values):
            raise ModbusError(modbus.ILLEGAL_ADDRESS)
        return [*self._written[:start], *values, *self._written[start + len(values) :]]

    def _forget_if_restarted(self, controller: Controller) -> None:
        if self._restarts != controller.restarts:
            self._written, self._restarts = list(self.at_start), controller.restarts

    def _obey(self, command: Command, controller: Controller) -> Response:
        if command.verb is CommandCode.LOAD:
            watchdog_s = command.watchdog_s or DEFAULT_WATCHDOG_S
            return self._bench.load(command.load_n, command.speed_mm_s, watchdog_s)
        if command.verb is CommandCode.RELEASE:
            return controller.release()
        return controller.reset() if command.verb is CommandCode.RESET else Response.OUT_OF_RANGE
