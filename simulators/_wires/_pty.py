"""A line served on a pseudo-terminal, which looks like a local serial port. POSIX only."""

import asyncio
import os
import pty
import sys
import tty
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from simulators._wires._line import Line

assert sys.platform != "win32"


class PtyPort:
    """Its address is a symbolic link, because each new terminal gets a name from the system."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._folder = TemporaryDirectory(prefix="gauge-simulator-")
        self._link = Path(self._folder.name, "tty")
        self.url = str(self._link)

    def plug(self) -> None:
        # The far end stays open here too, or reads would fail whenever no program has the port.
        self._near, self._far = pty.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self._link.symlink_to(os.ttyname(self._far))
        self._task = asyncio.create_task(self._serve())

    async def unplug(self) -> None:
        self._link.unlink()
        self._task.cancel()
        await asyncio.wait([self._task])
        os.close(self._near)
        os.close(self._far)

    def close(self) -> None:
        self._folder.cleanup()

    async def _serve(self) -> None:
        while True:
            with suppress(ConnectionAbortedError):  # a serial line has no connection to cut
                await self._line.serve(_PtyWire(self._near))


class _PtyWire:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    async def receive(self) -> bytes:
        while True:
            await self._readable()
            with suppress(BlockingIOError):  # the other end may have flushed meanwhile
                return os.read(self._descriptor, 4096)

    async def send(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # a serial line loses what nobody reads
            os.write(self._descriptor, data)

    async def _readable(self) -> None:
        loop, ready = asyncio.get_running_loop(), asyncio.Event()
        loop.add_reader(self._descriptor, ready.set)
        try:
            await ready.wait()
        finally:
            loop.remove_reader(self._descriptor)
