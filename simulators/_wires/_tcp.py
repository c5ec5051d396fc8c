"""A line served on a loopback TCP port."""

import asyncio
import os
import socket
from contextlib import suppress

from simulators._wires._line import Line, Wire
from simulators._wires._rfc2217 import Rfc2217Wire

HOST = "127.0.0.1"


class TcpPort:
    """On bare sockets: asyncio's server can leak a connection that arrives as it closes."""

    def __init__(self, line: Line, scheme: str, number: int) -> None:
        self._line, self._scheme = line, scheme
        self._socket = _reserve(number)
        self._number: int = self._socket.getsockname()[1]
        self._connections: dict[asyncio.Task[None], socket.socket] = {}
        self.url = f"{scheme}://{HOST}:{self._number}"

    def plug(self) -> None:
        self._socket.listen()
        asyncio.get_running_loop().add_reader(self._socket, self._accept)

    async def unplug(self) -> None:
        asyncio.get_running_loop().remove_reader(self._socket)
        self._socket.close()
        for task in self._connections:
            task.cancel()
        if self._connections:
            await asyncio.wait(self._connections)
        # Bound but not listening, it refuses callers and keeps the number from other programs.
        self._socket = _reserve(self._number)

    def close(self) -> None:
        self._socket.close()

    def _accept(self) -> None:
        with suppress(BlockingIOError, ConnectionError):
            connection, _ = self._socket.accept()
            task = asyncio.create_task(self._serve(connection))
            self._connections[task] = connection
            task.add_done_callback(lambda done: self._connections.pop(done).close())

    async def _serve(self, connection: socket.socket) -> None:
        with suppress(ConnectionError):
            wire: Wire = _SocketWire(connection)
            if self._scheme == "rfc2217":
                wire = Rfc2217Wire(wire)
            await self._line.serve(wire)


class _SocketWire:
    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._connection = connection

    async def receive(self) -> bytes:
        return await asyncio.get_running_loop().sock_recv(self._connection, 4096)

    async def send(self, data: bytes) -> None:
        await asyncio.get_running_loop().sock_sendall(self._connection, data)


def _reserve(number: int) -> socket.socket:
    reserved = socket.socket()
    reserved.setblocking(False)
    if os.name == "posix":  # on Windows this option would let two programs share the port
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        reserved.bind((HOST, number))
    except OSError as error:
        reserved.close()
        message = f"Cannot serve on port {number}: {error.strerror}. Choose another port."
        raise OSError(error.errno, message) from error
    return reserved
