"""Where a protocol meets a wire. Every byte to or from a device passes through here."""

import asyncio
from dataclasses import dataclass
from typing import Protocol

SHORTEST_SLEEP_S = 0.001  # the event loop would round a shorter one up to this


class Device(Protocol):
    """A protocol's device side, without I/O."""

    byte_time_s: float

    def request_length(self, received: bytes) -> int:
        """How many of these bytes make the first request; 0 while it is incomplete."""

    def answer(self, request: bytes) -> bytes: ...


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
        received = b""
        while data := await wire.receive():
            received += data
            while length := self.device.request_length(received):
                request, received = received[:length], received[length:]
                await self._exchange(wire, request)
            await asyncio.sleep(0)  # a peer that never pauses must not starve the other lines

    async def _exchange(self, wire: Wire, request: bytes) -> None:
        await self._carry(request)
        reply = self.device.answer(request)
        await self._carry(reply)
        await wire.send(reply)

    async def _carry(self, data: bytes) -> None:
        seconds = len(data) * self.device.byte_time_s / self.speedup
        if seconds >= SHORTEST_SLEEP_S:
            await asyncio.sleep(seconds)
