"""One Modbus port, and the units that take turns on it."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial
from time import perf_counter

from drivers._errors import DeviceError, Failure, closed
from drivers._modbus._pdu import Outcome, Request
from drivers._modbus._registers import BitTable, Block, Table
from drivers._modbus._serial import SerialWire
from drivers._modbus._tcp import TcpWire
from drivers._modbus._turns import Lane, Turns

# A silent sensor beside the frame gets a fifth of the line's time at most.
_BACK_OFF_TIMEOUTS = 4


class ModbusLink:
    def __init__(self, wire: TcpWire | SerialWire) -> None:
        self.wire = wire
        self._turns = Turns()
        self._in_flight: asyncio.Future[Outcome] | None = None
        self._closed = False

    @asynccontextmanager
    async def turn(self, lane: Lane) -> AsyncIterator[None]:
        """Sole use of the wire. If a cancelled caller leaves a request, the next waits for it."""
        await self._turns.take(lane)
        try:
            yield
        finally:
            if self._in_flight is None or self._in_flight.done():
                self._turns.hand_on()
            else:
                self._in_flight.add_done_callback(lambda _: self._turns.hand_on())

    async def open(self, timeout_s: float) -> None:
        """Connect, and wait until a request may be sent. A caller can still withdraw it then."""
        if self._closed:
            raise closed(self.wire.name)
        await self.wire.open(timeout_s)
        await _sleep_until(self.wire.pace.ready_at)

    def send(self, request: Request, timeout_s: float) -> asyncio.Future[Outcome]:
        self._in_flight = self.wire.send(request, timeout_s)
        return self._in_flight

    async def close(self) -> None:
        self._closed = True
        async with self.turn(Lane.COMMAND):
            await self.wire.close()


class ModbusUnit:
    """One device. After a timeout it pauses, so that a late reply is not taken for the next."""

    def __init__(
        self, link: ModbusLink, unit_id: int, timeout_s: float, *, beside_frame: bool = False
    ) -> None:
        self.link = link
        self.unit_id = unit_id
        self.timeout_s = timeout_s
        quiet_timeouts = 0 if link.wire.numbers_its_replies else 1
        self._pause_s = timeout_s * (_BACK_OFF_TIMEOUTS if beside_frame else quiet_timeouts)
        self._pause_ends = 0.0

    @asynccontextmanager
    async def turn(self, *, urgent: bool = False) -> AsyncIterator[None]:
        """The frame's turn to `read` and `write`. It keeps the line during its pause."""
        async with self.link.turn(Lane.COMMAND if urgent else Lane.FRAME):
            await _sleep_until(self._pause_ends)
            await self.link.open(self.timeout_s)
            yield

    @asynccontextmanager
    async def spare_turn(self) -> AsyncIterator[None]:
        """A sensor's turn: it goes last, and others may use the line during its pause."""
        while True:
            await _sleep_until(self._pause_ends)
            async with self.link.turn(Lane.SENSOR):
                if perf_counter() >= self._pause_ends:
                    await self.link.open(self.timeout_s)
                    yield
                    return

    async def fetch(self, table: Table | BitTable, span: range) -> Block:
        async with self.spare_turn():
            return await self.read(table, span)

    async def read(self, table: Table | BitTable, span: range) -> Block:
        return Block(span.start, await self._exchange(Request.read(self.unit_id, table, span)))

    async def write(self, address: int, words: Sequence[int]) -> None:
        await self._exchange(Request.write(self.unit_id, address, words))

    async def switch(self, coil: int, *, on: bool) -> None:
        await self._exchange(Request.switch(self.unit_id, coil, on=on))

    async def _exchange(self, request: Request) -> list[int]:
        pending = self.link.send(request, self.timeout_s)
        pending.add_done_callback(partial(self._note_timeout, perf_counter() + self.timeout_s))
        outcome = await asyncio.shield(pending)
        if isinstance(outcome, DeviceError):
            raise outcome
        return outcome

    def _note_timeout(self, due_at: float, done: asyncio.Future[Outcome]) -> None:
        outcome = done.result()
        if not isinstance(outcome, DeviceError):
            return
        if outcome.failure is Failure.SILENT or perf_counter() >= due_at:
            self._pause_ends = perf_counter() + self._pause_s


async def _sleep_until(moment: float) -> None:
    """Sleeps in a loop, because the event loop's timers fire early where its clock is coarse."""
    left = moment - perf_counter()
    while left > 0:
        await asyncio.sleep(left)
        left = moment - perf_counter()
