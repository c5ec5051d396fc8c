"""One Modbus TCP connection, and the only module that knows pymodbus.

pymodbus frames and parses. Its client is not used: this link must decide by itself when a
request is sent, that it is never sent again, and when a connection is given up.
"""

import asyncio
import socket
import struct
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from typing import cast

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadInputRegistersRequest,
    WriteMultipleRegistersRequest,
)

from drivers._errors import DeviceError, Failure
from drivers._registers import Table
from drivers._settings import endpoint
from drivers._turns import Turns

_FRAMER = FramerSocket(DecodePDU(is_server=False))
_READS = {"holding": ReadHoldingRegistersRequest, "input": ReadInputRegistersRequest}
_EXCEPTIONS = {
    1: "illegal function",
    2: "illegal address",
    3: "illegal value",
    4: "device failure",
    6: "device busy",
    10: "gateway path unavailable",
    11: "no answer behind the gateway",
}
# Requests keep their order only within a connection, so one timeout does not end it.
_SILENCES_TO_GIVE_UP = 3
_NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)


class Connection(asyncio.Protocol):
    """Sends each request once and takes only the reply that bears its transaction number."""

    _transport: asyncio.Transport
    _request: ModbusPDU
    _timer: asyncio.TimerHandle

    def __init__(self, name: str, timeout_s: float) -> None:
        self._name = name
        self._timeout_s = timeout_s
        self._received = b""
        self._transaction = 0
        self._silences = 0
        self._outcome: asyncio.Future[ModbusPDU | DeviceError] | None = None
        self.closed = asyncio.Event()

    async def read(self, unit_id: int, table: Table, address: int, count: int) -> list[int]:
        reply = await self._exchange(_READS[table](address=address, count=count, dev_id=unit_id))
        if len(reply.registers) != count:
            raise self._garbled(f"{len(reply.registers)} registers in place of {count}")
        return list(reply.registers)

    async def write(self, unit_id: int, address: int, words: Sequence[int]) -> None:
        """Always FC16: the reply to FC06 cannot be told from an adapter's echo."""
        reply = await self._exchange(
            WriteMultipleRegistersRequest(
                address=address, count=len(words), registers=list(words), dev_id=unit_id
            )
        )
        if (reply.address, reply.count) != (address, len(words)):
            raise self._garbled("the echo of another write")

    def when_idle(self, then: Callable[[], None]) -> None:
        """Call back once no request is in flight: a cancelled caller may have left one."""
        if self._outcome is None:
            then()
        else:
            self._outcome.add_done_callback(lambda _: then())

    @property
    def is_open(self) -> bool:
        return not self._transport.is_closing()

    def abort(self) -> None:
        """Close at once, so that the system cannot deliver an old command later."""
        if self.is_open:
            with suppress(OSError):
                link = self._transport.get_extra_info("socket")
                link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)
            self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._finish(self._lost())
        self.closed.set()

    def data_received(self, data: bytes) -> None:
        self._received += data
        while self.is_open:
            size, unit_id, transaction, payload = _FRAMER.decode(self._received)
            if not size and len(self._received) <= _FRAMER.MAX_SIZE:
                return
            self._received = self._received[size:]
            if not payload:
                self._out_of_step("something that is not Modbus")
            elif self._outcome is not None and transaction == self._transaction:
                self._silences = 0
                self._finish(self._parse(unit_id, payload))

    async def _exchange(self, request: ModbusPDU) -> ModbusPDU:
        if not self.is_open:
            raise self._lost()
        outcome = await asyncio.shield(self._send(request))
        if isinstance(outcome, DeviceError):
            raise outcome
        return outcome

    def _send(self, request: ModbusPDU) -> asyncio.Future[ModbusPDU | DeviceError]:
        loop = asyncio.get_running_loop()
        self._transaction = request.transaction_id = _FRAMER.next_transaction_id(self._transaction)
        self._transport.write(_FRAMER.buildFrame(request))
        self._request = request
        self._timer = loop.call_later(self._timeout_s, self._time_out)
        self._outcome = loop.create_future()
        return self._outcome

    def _parse(self, unit_id: int, payload: bytes) -> ModbusPDU | DeviceError:
        if (unit_id, payload[0] & 0x7F) != (self._request.dev_id, self._request.function_code):
            return self._garbled("the reply of another unit or function")
        try:
            reply = _FRAMER.decoder.decode(payload)
        except ModbusException:
            return self._garbled("a short reply")
        if isinstance(reply, ExceptionResponse):
            code = reply.exception_code
            cause = f"Modbus exception {code} ({_EXCEPTIONS.get(code, 'unknown')})"
            return DeviceError(Failure.REPORTED, f"{self._name} answered with {cause}")
        return reply

    def _time_out(self) -> None:
        if self._received:
            self._out_of_step("an unfinished reply")
            return
        detail = f"{self._name} did not answer within {self._timeout_s * 1000:.0f} ms"
        self._finish(DeviceError(Failure.SILENT, detail))
        self._silences += 1
        if self._silences >= _SILENCES_TO_GIVE_UP:
            self.abort()

    def _out_of_step(self, what: str) -> None:
        self._finish(self._garbled(what))
        self.abort()

    def _finish(self, result: ModbusPDU | DeviceError) -> None:
        outcome, self._outcome = self._outcome, None
        if outcome is not None:
            self._timer.cancel()
            outcome.set_result(result)

    def _garbled(self, what: str) -> DeviceError:
        return DeviceError(Failure.GARBLED, f"{self._name} sent {what}")

    def _lost(self) -> DeviceError:
        return DeviceError(Failure.UNREACHABLE, f"the connection to {self._name} was lost")


class ModbusLink:
    def __init__(self, name: str, timeout_s: float) -> None:
        self._name = name
        self._timeout_s = timeout_s
        self._turns = Turns()
        self._connection: Connection | None = None
        self._closed = False

    @asynccontextmanager
    async def turn(self, *, urgent: bool = False) -> AsyncIterator[Connection]:
        """Sole use of an open connection with nothing in flight."""
        await self._turns.take(urgent=urgent)
        try:
            if self._connection is None or not self._connection.is_open:
                self._connection = await self._connect()
            yield self._connection
        finally:
            self._end_turn()

    async def close(self) -> None:
        self._closed = True
        await self._turns.take(urgent=True)
        try:
            if self._connection is not None:
                self._connection.abort()
                await self._connection.closed.wait()
        finally:
            self._end_turn()

    def _end_turn(self) -> None:
        if self._connection is None:
            self._turns.hand_on()
        else:
            self._connection.when_idle(self._turns.hand_on)

    async def _connect(self) -> Connection:
        if self._closed:
            raise DeviceError(Failure.UNREACHABLE, f"{self._name} has been closed")
        connection = Connection(self._name, self._timeout_s)
        host, port = endpoint(self._name, "tcp")
        try:
            async with asyncio.timeout(self._timeout_s):
                await asyncio.get_running_loop().create_connection(lambda: connection, host, port)
        except (OSError, UnicodeError) as error:
            detail = f"{self._name} cannot be reached: {str(error) or 'no answer'}"
            raise DeviceError(Failure.UNREACHABLE, detail) from error
        return connection
