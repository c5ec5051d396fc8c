"""A wire behind a serial device server that speaks RFC 2217."""

from typing import Any, cast

import serial
from serial.rfc2217 import PortManager

from simulators._wires._line import Wire


class Rfc2217Wire:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._negotiation = b""
        port: Any = serial.serial_for_url("loop://")  # only holds the line settings
        self._manager = PortManager(port, cast(Any, self))  # it needs `write` alone

    def write(self, data: bytes) -> None:
        """Where the manager puts its own answers."""
        self._negotiation += data

    async def receive(self) -> bytes:
        await self._negotiate()
        while received := await self._wire.receive():
            data = b"".join(self._manager.filter(received))
            await self._negotiate()
            if data:
                return data
        return b""

    async def send(self, data: bytes) -> None:
        await self._wire.send(b"".join(self._manager.escape(data)))

    async def _negotiate(self) -> None:
        pending, self._negotiation = self._negotiation, b""
        if pending:
            await self._wire.send(pending)
