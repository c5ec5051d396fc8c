"""Applies the active faults to an exchange with a controller, transmitter or output module."""

from collections.abc import Callable
from random import Random

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._wires import _modbus as modbus
from simulators._wires._framing import Framer
from simulators._wires._line import Reply


class ModbusFaults:
    def __init__(self, bench: Bench, device: str) -> None:
        self._bench, self._random = bench, Random(f"{device}'s wire {bench.seed}")

    def exchange(
        self,
        request: bytes,
        frame: Framer,
        respond: Callable[[], bytes],
        *,
        commands: bool | None = None,
    ) -> Reply:
        """Only a command can lose its acknowledgement. By default a write to a coil is one."""
        commands = request[0] == modbus.WRITE_COILS if commands is None else commands
        take = self._bench.take
        if take(Fault.CUT_CONNECTION):
            raise ConnectionAbortedError("The connection is cut.")
        if take(Fault.LOST_REQUEST):
            return Reply()
        if take(Fault.EXCEPTION_REPLY):
            return Reply.of(frame(modbus.refusal(request, modbus.DEVICE_FAILURE)))
        pdu = respond()
        if (commands and take(Fault.LOST_ACKNOWLEDGEMENT)) or take(Fault.LOST_REPLY):
            return Reply()
        data = self._shortened(pdu, frame) if take(Fault.SHORT_REPLY) else frame(pdu)
        if take(Fault.LATE_REPLY):
            return Reply([(self._bench.late_s, data)], in_background=True)
        return Reply.of(data)

    def _shortened(self, pdu: bytes, frame: Framer) -> bytes:
        """A reply that is either cut off, or well formed with one register too few."""
        if pdu[0] & 0x80 or pdu[0] in tuple(modbus.Bits) or self._random.random() < 0.5:
            return frame(pdu)[: self._random.randrange(1, len(frame(pdu)))]
        if pdu[0] in modbus.WRITES:
            return frame(pdu[:-1] + bytes([pdu[-1] - 1]))
        return frame(bytes([pdu[0], pdu[1] - 2]) + pdu[2:-2])
