"""Modbus requests, replies and their framing; the only module that knows pymodbus. No I/O.

pymodbus frames and parses. Its client is not used: our links must decide by themselves when a
request is sent, that it is never sent again, and when a connection is given up.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerAscii, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU
from pymodbus.pdu.bit_message import (
    ReadCoilsRequest,
    ReadDiscreteInputsRequest,
    WriteMultipleCoilsRequest,
)
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadInputRegistersRequest,
    WriteMultipleRegistersRequest,
)

from drivers._errors import DeviceError, Failure, Symptom
from drivers._modbus._registers import BitTable, Table, manual_numbering

_DECODER, _REQUESTS = DecodePDU(is_server=False), DecodePDU(is_server=True)
_TCP, _RTU, _ASCII = FramerSocket(_DECODER), FramerRTU(_DECODER), FramerAscii(_DECODER)
LONGEST_TCP_FRAME = _TCP.MAX_SIZE
_READS: dict[str, Callable[..., ModbusPDU]] = {
    "holding": ReadHoldingRegistersRequest,
    "input": ReadInputRegistersRequest,
    "coil": ReadCoilsRequest,
    "discrete": ReadDiscreteInputsRequest,
}
_BIT_READS = (ReadCoilsRequest.function_code, ReadDiscreteInputsRequest.function_code)
_WRITES = (WriteMultipleRegistersRequest.function_code, WriteMultipleCoilsRequest.function_code)
_EXCEPTION_FLAG = 0x80
_EXCEPTIONS = {
    1: ("illegal function", Symptom.NO_SUCH_REGISTER),
    2: ("illegal address", Symptom.NO_SUCH_REGISTER),
    3: ("illegal value", Symptom.NO_SUCH_REGISTER),
    4: ("device failure", None),
    5: ("still at work", Symptom.NOT_SERVED),
    6: ("device busy", Symptom.NOT_SERVED),
    10: ("gateway path unavailable", Symptom.NO_SUCH_UNIT),
    11: ("no answer behind the gateway", Symptom.NO_SUCH_UNIT),
}

# The registers or bits that were read, none for a write, or what went wrong.
Outcome = list[int] | DeviceError


@dataclass(frozen=True)
class Request:
    _pdu: ModbusPDU

    @classmethod
    def read(cls, unit_id: int, table: Table | BitTable, span: range) -> Self:
        return cls(_READS[table](address=span.start, count=len(span), dev_id=unit_id))

    @classmethod
    def write(cls, unit_id: int, address: int, words: Sequence[int]) -> Self:
        """Always FC16: the reply to FC06 cannot be told from an adapter's echo."""
        pdu = WriteMultipleRegistersRequest(
            address=address, count=len(words), registers=list(words), dev_id=unit_id
        )
        return cls(pdu)

    @classmethod
    def switch(cls, unit_id: int, address: int, *, on: bool) -> Self:
        """Always FC15: the reply to FC05 cannot be told from an adapter's echo."""
        return cls(WriteMultipleCoilsRequest(address=address, bits=[on], dev_id=unit_id))

    @classmethod
    def parse(cls, unit_id: int, payload: bytes) -> Self | None:
        """A request from its recorded bytes; None if they are no request."""
        pdu = _REQUESTS.decode(payload) if payload else None
        if pdu is None:
            return None
        pdu.dev_id = unit_id
        return cls(pdu)

    @property
    def reads(self) -> tuple[str, range] | None:
        """Its table and its addresses, unless it is a write."""
        pdu = self._pdu
        table = next((name for name, kind in _READS.items() if type(pdu) is kind), None)
        return (table, range(pdu.address, pdu.address + pdu.count)) if table else None

    @property
    def writes(self) -> tuple[str, int, list[int]]:
        pdu = self._pdu
        if isinstance(pdu, WriteMultipleCoilsRequest):
            return "coil", pdu.address, [int(bit) for bit in pdu.bits[: pdu.count or 1]]
        return "holding", pdu.address, list(pdu.registers)

    @property
    def unit_id(self) -> int:
        return self._pdu.dev_id

    def for_tcp(self, transaction: int) -> bytes:
        self._pdu.transaction_id = transaction
        return _TCP.buildFrame(self._pdu)

    def for_rtu(self) -> bytes:
        return _RTU.buildFrame(self._pdu)

    def for_ascii(self) -> bytes:
        return _ASCII.buildFrame(self._pdu)

    def outcome(self, port: str, unit_id: int, payload: bytes) -> Outcome:
        if unit_id != self.unit_id:
            return garbled(port, f"a reply from unit {unit_id}", Symptom.OTHER_UNIT)
        if payload[0] & ~_EXCEPTION_FLAG != self._pdu.function_code:
            return garbled(port, "the reply to another function")
        try:
            reply = _DECODER.decode(payload)
        except ModbusException:
            reply = None
        if reply is None:
            return garbled(port, "a short reply")
        if isinstance(reply, ExceptionResponse):
            return _exception(port, reply.exception_code, self._pdu.address)
        return self._checked(port, reply)

    def _checked(self, port: str, reply: ModbusPDU) -> Outcome:
        asked = self._pdu
        if asked.function_code in _WRITES:
            echoed = (reply.address, reply.count) == (asked.address, asked.count)
            return [] if echoed else garbled(port, "the echo of another write")
        if asked.function_code in _BIT_READS:
            if len(reply.bits) != (asked.count + 7) // 8 * 8:  # They come in whole bytes.
                return garbled(port, f"{len(reply.bits)} bits in place of {asked.count}")
            return [int(bit) for bit in reply.bits[: asked.count]]
        if len(reply.registers) != asked.count:
            return garbled(port, f"{len(reply.registers)} registers in place of {asked.count}")
        return list(reply.registers)


def tcp_frame(received: bytes) -> tuple[int, int, int, bytes]:
    """Size, unit id, transaction and payload of the first frame; size 0 while it is unfinished."""
    return _TCP.decode(received)


def rtu_size(received: bytes) -> int | None:
    """The size of the reply that begins here, once all of it has come."""
    if len(received) < 5:
        return None
    function = received[1]
    if function & _EXCEPTION_FLAG:
        size = 5
    elif function in _WRITES:
        size = 8
    else:
        size = 5 + received[2]  # That byte counts the bytes of data.
    return size if len(received) >= size else None


def rtu_content(frame: bytes) -> bytes | None:
    content, crc = frame[:-2], frame[-2:]
    return content if _RTU.compute_CRC(content).to_bytes(2) == crc else None


def garbled(port: str, what: str, symptom: Symptom | None = None) -> DeviceError:
    return DeviceError(Failure.GARBLED, f"{port} sent {what}", symptom)


def _exception(port: str, code: int, address: int) -> DeviceError:
    meaning, symptom = _EXCEPTIONS.get(code, ("unknown", Symptom.NOT_SERVED))
    detail = f"{port} answered with Modbus exception {code} ({meaning}) for address {address}"
    meant = manual_numbering(address)
    if meant and symptom in (None, Symptom.NO_SUCH_REGISTER):
        detail += f"; {address} of a manual is address {meant[1]} of the {meant[0]} table"
        symptom = Symptom.NO_SUCH_REGISTER
    # Such an exception comes from a gateway, and means that the device behind it is silent.
    failure = Failure.SILENT if symptom is Symptom.NO_SUCH_UNIT else Failure.REPORTED
    return DeviceError(failure, detail, symptom)
