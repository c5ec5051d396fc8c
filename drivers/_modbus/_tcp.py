"""Modbus TCP: each request is sent once, and only the reply that bears its number is taken."""

import asyncio
from typing import cast

from drivers._errors import DeviceError, Failure, Symptom, silence
from drivers._modbus._pdu import LONGEST_TCP_FRAME, Outcome, Request, garbled, tcp_frame
from drivers._ports import endpoint
from drivers._serial._network import SILENCES_TO_GIVE_UP, abort_on_close
from drivers._serial._pace import Pace
from drivers._traffic import Traffic

_LAST_TRANSACTION = 65_000


class _Connection(asyncio.Protocol):
    _transport: asyncio.Transport
    _request: Request
    _timer: asyncio.TimerHandle

    def __init__(self, name: str, traffic: Traffic) -> None:
        self._name = name
        self._traffic = traffic
        self._received = b""
        self._transaction = 0
        self._silences = 0
        self._outcome: asyncio.Future[Outcome] | None = None
        self.closed = asyncio.Event()

    @property
    def is_open(self) -> bool:
        return not self._transport.is_closing()

    def send(self, request: Request, timeout_s: float) -> asyncio.Future[Outcome]:
        loop = asyncio.get_running_loop()
        self._transaction = self._transaction % _LAST_TRANSACTION + 1
        frame = request.for_tcp(self._transaction)
        self._traffic.sent(frame)
        self._transport.write(frame)
        self._request = request
        self._timer = loop.call_later(timeout_s, self._time_out, timeout_s)
        self._outcome = loop.create_future()
        return self._outcome

    def abort(self) -> None:
        if self.is_open:
            self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        abort_on_close(transport.get_extra_info("socket"))

    def connection_lost(self, exc: Exception | None) -> None:
        self._finish(_lost(self._name))
        self.closed.set()

    def data_received(self, data: bytes) -> None:
        self._traffic.received(data)
        self._received += data
        while self.is_open:
            size, unit_id, transaction, payload = tcp_frame(self._received)
            if not size and len(self._received) <= LONGEST_TCP_FRAME:
                return
            self._received = self._received[size:]
            if not payload:
                self._out_of_step("something that is not Modbus")
            elif self._outcome is not None and transaction == self._transaction:
                self._silences = 0
                self._finish(self._request.outcome(self._name, unit_id, payload))

    def _time_out(self, timeout_s: float) -> None:
        if self._received:
            self._out_of_step("an unfinished reply")
            return
        self._finish(silence(self._name, timeout_s))
        self._silences += 1
        if self._silences >= SILENCES_TO_GIVE_UP:
            self.abort()

    def _out_of_step(self, what: str) -> None:
        self._finish(garbled(self._name, what))
        self.abort()

    def _finish(self, result: Outcome) -> None:
        outcome, self._outcome = self._outcome, None
        if outcome is not None:
            self._timer.cancel()
            outcome.set_result(result)


class TcpWire:
    numbers_its_replies = True

    def __init__(self, name: str, pace: Pace) -> None:
        self.name = name
        self.pace = pace
        self.connections = 0
        self.traffic = Traffic(name)
        self._connection: _Connection | None = None

    async def open(self, timeout_s: float) -> None:
        if self._connection is None or not self._connection.is_open:
            self._connection = await self._connect(timeout_s)
            self.connections += 1
            self.pace.connected()

    def send(self, request: Request, timeout_s: float) -> asyncio.Future[Outcome]:
        if self._connection is None or not self._connection.is_open:
            raise _lost(self.name)
        outcome = self._connection.send(request, timeout_s)
        outcome.add_done_callback(lambda _: self.pace.exchanged())
        return outcome

    def replayed(self, sent: bytes, received: bytes) -> tuple[Request | None, Outcome]:
        """The request and its outcome, from the bytes of a recorded exchange."""
        _, unit_id, asked, payload = tcp_frame(sent)
        request = Request.parse(unit_id, payload)
        while request and received:
            size, unit_id, transaction, payload = tcp_frame(received)
            if not payload:
                return request, garbled(self.name, "an unfinished reply, or no Modbus")
            if transaction == asked:
                return request, request.outcome(self.name, unit_id, payload)
            received = received[size:]
        return request, silence(self.name, None)

    async def close(self) -> None:
        if self._connection is not None:
            self._connection.abort()
            await self._connection.closed.wait()

    async def _connect(self, timeout_s: float) -> _Connection:
        connection = _Connection(self.name, self.traffic)
        host, port = endpoint(self.name, "tcp")
        try:
            async with asyncio.timeout(timeout_s):
                await asyncio.get_running_loop().create_connection(lambda: connection, host, port)
        except (OSError, UnicodeError) as error:
            detail = f"{self.name} cannot be reached: {str(error) or 'no answer'}"
            refused = isinstance(error, ConnectionRefusedError)
            symptom = Symptom.CONNECTION_REFUSED if refused else None
            raise DeviceError(Failure.UNREACHABLE, detail, symptom) from error
        return connection


def _lost(name: str) -> DeviceError:
    return DeviceError(Failure.UNREACHABLE, f"the connection to {name} was lost", Symptom.HUNG_UP)
