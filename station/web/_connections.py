"""HTTP connections that can neither hold up the bench nor use up its open files."""

import asyncio
import socket
import time
from contextlib import suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

# Well under the 512 sockets that Windows can watch, and the 1,024 files that Linux usually allows.
MOST_CONNECTIONS = 256
_READ_BYTES = 1024
_LONGEST_SILENCE_S = 30
# Over the hundred or so that a burst leaves accepted and not yet served.
_MOST_UNSERVED = 128
# Accepted sockets that are no `Connection` yet, by their numbers and oldest first.
_unserved: dict[int, socket.socket] = {}


class Listener(socket.socket):
    """With TLS, a caller becomes a `Connection` only by a handshake, which it may never begin."""

    def accept(self) -> tuple[socket.socket, Any]:
        accepted, address = super().accept()
        _unserved.pop(accepted.fileno(), None)  # One that had this number has been closed.
        _unserved[accepted.fileno()] = accepted
        if len(_unserved) > _MOST_UNSERVED:
            with suppress(OSError):
                _unserved.pop(next(iter(_unserved))).shutdown(socket.SHUT_RDWR)
        return accepted, address


class Connection(H11Protocol, asyncio.BufferedProtocol):
    """Reads little at a time: a full buffer of one-byte HTTP chunks takes a second to parse."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        _unserved.pop(transport.get_extra_info("socket").fileno(), None)
        self._made_at = time.monotonic()
        self._silence = self.loop.call_later(_LONGEST_SILENCE_S, self._drop_if_silent)
        if len(self.connections) > MOST_CONNECTIONS:
            others = (each for each in self.connections if isinstance(each, Connection))
            min((each for each in others if each is not self), key=Connection._worth)._drop()

    def connection_lost(self, exc: Exception | None) -> None:
        self._silence.cancel()
        super().connection_lost(exc)

    def get_buffer(self, sizehint: int) -> memoryview:
        self._buffer = memoryview(bytearray(_READ_BYTES))
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self.data_received(bytes(self._buffer[:nbytes]))

    def _worth(self) -> tuple[bool, float]:
        """The first to go is the oldest that is not waiting for an answer."""
        cycle = self.cycle
        return bool(cycle and not (cycle.response_complete or cycle.more_body)), self._made_at

    def _drop_if_silent(self) -> None:
        if self.cycle is None:
            self._drop()

    def _drop(self) -> None:
        self.connections.discard(self)
        self.transport.abort()
