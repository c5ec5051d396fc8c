"""Modbus on TCP, and on a serial line that several units may share."""

import struct
from collections.abc import Callable, Mapping

from simulators._wires._line import Reply
from simulators._wires._modbus import WRITES

MAX_PDU = 253
_HEADER = struct.Struct(">HHHB")  # transaction, protocol, bytes that follow, unit

Framer = Callable[[bytes], bytes]
Unit = Callable[[bytes, Framer], Reply]  # takes a request's PDU, and a way to frame the reply's


class ModbusTcp:
    """Answers to any unit id, as a device with an Ethernet port of its own does."""

    byte_time_s = 0.0

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def request_length(self, received: bytes) -> int:
        if len(received) < _HEADER.size:
            return 0
        _, protocol, following, _ = _HEADER.unpack_from(received)
        if protocol != 0 or not 2 <= following <= MAX_PDU + 1:
            raise ConnectionAbortedError("This is not Modbus TCP.")
        length = _HEADER.size - 1 + following
        return length if len(received) >= length else 0

    def answer(self, request: bytes) -> Reply:
        transaction, _, _, unit = _HEADER.unpack_from(request)
        return self._unit(
            request[_HEADER.size :],
            lambda pdu: _HEADER.pack(transaction, 0, len(pdu) + 1, unit) + pdu,
        )


class ModbusRtu:
    """Silent on a wrong checksum and on a unit id that nobody has."""

    def __init__(self, units: Mapping[int, Unit], byte_time_s: float) -> None:
        self._units = units
        self.byte_time_s = byte_time_s

    def request_length(self, received: bytes) -> int:
        if len(received) < 8:
            return 0
        length = 9 + received[6] if received[1] in WRITES else 8
        if len(received) < length:
            return 0
        # A socket has no pause between frames to resume at, so damage discards all that is waiting.
        return length if _intact(received[:length]) else len(received)

    def answer(self, request: bytes) -> Reply:
        if not _intact(request) or request[0] not in self._units:
            return Reply()
        return self._units[request[0]](request[1:-2], lambda pdu: _with_crc(request[:1] + pdu))


def _with_crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + crc.to_bytes(2, "little")


def _intact(frame: bytes) -> bool:
    return _with_crc(frame[:-2]) == frame
