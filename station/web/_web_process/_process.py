"""Starts the web process from the bench's process, watches it, and replaces it when it fails."""

import asyncio
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any, Self

from station.model import StationError, UnavailableError, say
from station.runtime.channel import Channel, GoneError, Services
from station.runtime.signals import ENDINGS

_log = logging.getLogger(__name__)
_LOOK_S, _PATIENCE_S = 1.0, 5
_MOST_SILENT_WAITS, _LOOKS_TO_OPEN = 30, 120

# The web process's main function. It must offer `open` and `ping`, and end with the channel.
Main = Callable[[Channel], Awaitable[None]]


class WebProcess:
    """Enter it before any thread or file is opened, so that the fork inherits only the imports."""

    channel: Channel

    def __init__(self, main: Main) -> None:
        self._main, self.restarts = main, 0

    def __enter__(self) -> Self:
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        self._start("fork" if can_fork else "spawn")
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()
        self._process.kill()
        self._process.join()

    @asynccontextmanager
    async def opened(self, services: Services, *arguments: object) -> AsyncIterator[None]:
        """Opens the web process with these arguments and supervises it. Raises if it refuses."""
        self._services, self._arguments = services, arguments
        await self._connect()
        supervisor = None
        try:
            await self.channel.call("open", *arguments)
            supervisor = asyncio.create_task(self._supervise())
            yield
        except GoneError:
            failed = say("office_failed", "The station could not start. Its log has more.")
            raise UnavailableError(failed) from None
        finally:
            if supervisor:
                supervisor.cancel()
                await asyncio.wait([supervisor])
            self.channel.close()
            await asyncio.to_thread(self._process.join, _PATIENCE_S)

    def _start(self, method: str) -> None:
        context: Any = multiprocessing.get_context(method)
        self._socket, theirs = socket.socketpair()
        # On Windows the pair is TCP, which would hold each small message back.
        for end in (x for x in (self._socket, theirs) if x.family == socket.AF_INET):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with theirs:
            self._process = context.Process(target=_child, args=(self._main, theirs, self._socket))
            self._process.start()

    async def _connect(self) -> None:
        self.channel = await Channel.over(self._socket)
        self.channel.offer(self._services)
        self._running = asyncio.create_task(self.channel.run())

    async def _supervise(self) -> None:
        while True:
            while await self._answers(_MOST_SILENT_WAITS, "ping"):
                await asyncio.wait([self._running], timeout=_LOOK_S)
            await self._replace()
            while not await self._answers(_LOOKS_TO_OPEN, "open", *self._arguments):
                await asyncio.sleep(_LOOK_S)
                await self._replace()

    async def _answers(self, looks: int, name: str, *arguments: object) -> bool:
        """Whether a call is answered. Counts waits, not time, so a PC's sleep is no timeout."""
        asked = asyncio.create_task(self.channel.call(name, *arguments))
        try:
            for _ in range(looks):
                done, _pending = await asyncio.wait([asked], timeout=_LOOK_S)
                if done:
                    asked.result()
                    return True
        except (GoneError, StationError, RuntimeError) as error:
            _log.error("The web process has failed, and is started anew: %r", error)
        else:
            _log.error("The web process has frozen, and is started anew")
        finally:
            asked.cancel()
        return False

    async def _replace(self) -> None:
        self.restarts += 1
        self.channel.close()
        self._process.kill()
        await asyncio.to_thread(self._process.join)
        self._start("spawn")
        await self._connect()


def _child(main: Main, end: socket.socket, other_end: socket.socket) -> None:
    other_end.close()  # Or we would not notice that the bench's process has gone.
    for ending in ENDINGS:
        signal.signal(ending, lambda *_: None)  # The bench's process ends us, in its turn.
    if sys.platform != "win32":
        os.nice(1)

    async def run() -> None:
        await main(await Channel.over(end))

    # The default loop on Windows cannot watch sockets for the MQTT client.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(run())
