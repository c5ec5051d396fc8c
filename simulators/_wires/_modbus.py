"""The server side of Modbus: functions 1 to 4, 15 and 16, apart from their framing."""

import struct
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
WRITES = WRITE_COILS, WRITE_REGISTERS = 15, 16
MAX_READ, MAX_WRITE, MAX_BITS = 125, 123, 1968


class Table(IntEnum):
    """Numbered by the function that reads it."""

    HOLDING = 3
    INPUT = 4


class Bits(IntEnum):
    COILS = 1
    INPUTS = 2


class ModbusError(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(f"Modbus exception {code}")
        self.code = code


class Registers(ABC):
    @abstractmethod
    def read(self, table: Table, address: int, count: int) -> Sequence[int]: ...

    def write(self, address: int, values: Sequence[int]) -> None:
        raise ModbusError(ILLEGAL_FUNCTION)

    def read_bits(self, bits: Bits, address: int, count: int) -> Sequence[int]:
        raise ModbusError(ILLEGAL_FUNCTION)

    def write_bits(self, address: int, values: Sequence[bool]) -> None:
        raise ModbusError(ILLEGAL_FUNCTION)


def window(registers: Sequence[int], first: int, address: int, count: int) -> Sequence[int]:
    """The part asked for, of registers that begin at the address `first`."""
    if not first <= address <= first + len(registers) - count:
        raise ModbusError(ILLEGAL_ADDRESS)
    return registers[address - first :][:count]


def int32(value: float) -> tuple[int, int]:
    """High word first."""
    return divmod(round(value) & 0xFFFF_FFFF, 0x1_0000)


def float32(value: float) -> tuple[int, int]:
    """High word first."""
    return int32(int.from_bytes(struct.pack(">f", value)))


def refusal(request: bytes, code: int) -> bytes:
    return bytes([request[0] | 0x80, code])


def respond(registers: Registers, request: bytes) -> bytes:
    """From request PDU to reply PDU, which is the same under any framing."""
    function, data = request[0], request[1:]
    try:
        if function == WRITE_REGISTERS:
            registers.write(*parse_write(data))
            return request[:5]  # the function, the address and the count
        if function in (Table.HOLDING, Table.INPUT):
            return request[:1] + _read(registers, Table(function), data)
        if function in (Bits.COILS, Bits.INPUTS):
            return request[:1] + _read_bits(registers, Bits(function), data)
        if function == WRITE_COILS:
            return request[:1] + _write_bits(registers, data)
        raise ModbusError(ILLEGAL_FUNCTION)
    except ModbusError as error:
        return refusal(request, error.code)


def _read(registers: Registers, table: Table, data: bytes) -> bytes:
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    if len(data) != 4 or not 1 <= count <= MAX_READ:
        raise ModbusError(ILLEGAL_VALUE)
    return struct.pack(f">B{count}H", 2 * count, *registers.read(table, address, count))


def _read_bits(registers: Registers, bits: Bits, data: bytes) -> bytes:
    """The first bit goes in the lowest bit of the first byte."""
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    if len(data) != 4 or not 1 <= count <= MAX_BITS:
        raise ModbusError(ILLEGAL_VALUE)
    packed = sum(bit << at for at, bit in enumerate(registers.read_bits(bits, address, count)))
    size = (count + 7) // 8
    return bytes([size]) + packed.to_bytes(size, "little")


def _write_bits(registers: Registers, data: bytes) -> bytes:
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    size = (count + 7) // 8
    if not 1 <= count <= MAX_BITS or len(data) != 5 + size or data[4] != size:
        raise ModbusError(ILLEGAL_VALUE)
    packed = int.from_bytes(data[5:], "little")
    registers.write_bits(address, [bool(packed >> at & 1) for at in range(count)])
    return data[:4]


def parse_write(data: bytes) -> tuple[int, Sequence[int]]:
    address, count = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
    if not 1 <= count <= MAX_WRITE or len(data) != 5 + 2 * count or data[4] != 2 * count:
        raise ModbusError(ILLEGAL_VALUE)
    return address, struct.unpack(f">{count}H", data[5:])
