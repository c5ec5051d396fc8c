"""The server side of Modbus: functions 3, 4 and 16, and their framing on TCP."""

import struct
from collections.abc import Sequence
from enum import IntEnum
from typing import Protocol

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3
WRITE_REGISTERS = 16
MAX_READ, MAX_WRITE, MAX_PDU = 125, 123, 253

_HEADER = struct.Struct(">HHHB")  # transaction, protocol, bytes that follow, unit


class Table(IntEnum):
    """Numbered by the function that reads it."""

    HOLDING = 3
    INPUT = 4


class ModbusError(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(f"Modbus exception {code}")
        self.code = code


class Registers(Protocol):
    def read(self, table: Table, address: int, count: int) -> Sequence[int]: ...

    def write(self, address: int, values: Sequence[int]) -> None: ...


def respond(registers: Registers, request: bytes) -> bytes:
    """From request PDU to reply PDU, which is the same under any framing."""
    function, data = request[0], request[1:]
    try:
        if function == WRITE_REGISTERS:
            return request[:1] + _write(registers, data)
        if function in (Table.HOLDING, Table.INPUT):
            return request[:1] + _read(registers, Table(function), data)
        raise ModbusError(ILLEGAL_FUNCTION)
    except ModbusError as error:
        return bytes([function | 0x80, error.code])


def _read(registers: Registers, table: Table, data: bytes) -> bytes:
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    if len(data) != 4 or not 1 <= count <= MAX_READ:
        raise ModbusError(ILLEGAL_VALUE)
    return struct.pack(f">B{count}H", 2 * count, *registers.read(table, address, count))


def _write(registers: Registers, data: bytes) -> bytes:
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    if not 1 <= count <= MAX_WRITE or len(data) != 5 + 2 * count or data[4] != 2 * count:
        raise ModbusError(ILLEGAL_VALUE)
    registers.write(address, struct.unpack(f">{count}H", data[5:]))
    return data[:4]


class ModbusTcp:
    """Answers to any unit id, as a device with an Ethernet port of its own does."""

    byte_time_s = 0.0

    def __init__(self, registers: Registers) -> None:
        self._registers = registers

    def request_length(self, received: bytes) -> int:
        if len(received) < _HEADER.size:
            return 0
        _, protocol, following, _ = _HEADER.unpack_from(received)
        if protocol != 0 or not 2 <= following <= MAX_PDU + 1:
            raise ConnectionAbortedError("This is not Modbus TCP.")
        length = _HEADER.size - 1 + following
        return length if len(received) >= length else 0

    def answer(self, request: bytes) -> bytes:
        transaction, _, _, unit = _HEADER.unpack_from(request)
        reply = respond(self._registers, request[_HEADER.size :])
        return _HEADER.pack(transaction, 0, len(reply) + 1, unit) + reply
