"""Where a protocol meets a wire. Every byte to or from a device passes through here."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Protocol

SHORTEST_SLEEP_S = 0.001  # the event loop would round a shorter one up to this


@dataclass(frozen=True)
class Reply:
    """Bursts of bytes, each after a pause in seconds. With none it is silence."""

    bursts: Iterable[tuple[float, bytes]] = ()
    in_background: bool = False  # the line serves further requests meanwhile

    @classmethod
    def of(cls, data: bytes) -> "Reply":
        return cls([(0.0, data)] if data else [])


class Device(Protocol):
    """A protocol's device side, without I/O."""

    byte_time_s: float

    def request_length(self, received: bytes) -> int:
        """How many of these bytes make the first request; 0 while it is incomplete."""

    def answer(self, request: bytes) -> Reply:
        """Raises ConnectionAbortedError to hang up."""


class Wire(Protocol):
    async def receive(self) -> bytes:
        """Some bytes, or none once the other end has gone."""

    async def send(self, data: bytes) -> None: ...


class Port(Protocol):
    """An address at which a line is served. It stays the same across unplugging."""

    url: str

    def plug(self) -> None: ...

    async def unplug(self) -> None: ...

    def close(self) -> None:
        """Give up the address, once unplugged."""


@dataclass(frozen=True)
class Line:
    device: Device
    speedup: float

    async def serve(self, wire: Wire) -> None:
        background: set[asyncio.Task[None]] = set()
        try:
            await self._listen(wire, background)
        finally:
            for task in background:
                task.cancel()
            await asyncio.gather(*background, return_exceptions=True)

    async def _listen(self, wire: Wire, background: set[asyncio.Task[None]]) -> None:
        received = b""
        while data := await wire.receive():
            received += data
            while length := self.device.request_length(received):
                request, received = received[:length], received[length:]
                owed_s = await self._carry(request)
                reply = self.device.answer(request)
                if reply.in_background:
                    task = asyncio.create_task(self._send(wire, reply))
                    background.add(task)
                    task.add_done_callback(background.discard)
                else:
                    await self._send(wire, reply, owed_s)
            await asyncio.sleep(0)  # a peer that never pauses must not starve the other lines

    async def _send(self, wire: Wire, reply: Reply, owed_s: float = 0) -> None:
        with suppress(ConnectionError):  # the next receive finds the peer gone
            for pause_s, data in reply.bursts:
                if pause_s:
                    await asyncio.sleep(pause_s)
                owed_s = await self._carry(data, owed_s)
                await wire.send(data)

    async def _carry(self, data: bytes, owed_s: float = 0) -> float:
        """Wait while the bytes travel. Returns the time overslept, to shorten the next wait."""
        seconds = len(data) * self.device.byte_time_s / self.speedup - owed_s
        if seconds < SHORTEST_SLEEP_S:
            return 0
        began = perf_counter()
        await asyncio.sleep(seconds)
        return perf_counter() - began - seconds
