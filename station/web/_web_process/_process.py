"""The office as the bench's process sees it: started, watched, and replaced when it fails."""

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
_MOST_SILENT_LOOKS, _LOOKS_TO_OPEN = 30, 120

# The office's life. It must offer `open` and `ping`, and return when the channel has run.
Work = Callable[[Channel], Awaitable[None]]


class WebProcess:
    """Enter it before any thread or file is opened: it then shares our imports and no more."""

    channel: Channel

    def __init__(self, work: Work) -> None:
        self._work, self.restarts = work, 0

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
        """Its first refusal to open with these arguments is raised here."""
        self._services, self._arguments = services, arguments
        await self._connect()
        keeper = None
        try:
            await self.channel.call("open", *arguments)
            keeper = asyncio.create_task(self._keep())
            yield
        except GoneError:
            failed = say("office_failed", "The station could not start. Its log has more.")
            raise UnavailableError(failed) from None
        finally:
            if keeper:
                keeper.cancel()
                await asyncio.wait([keeper])
            self.channel.close()
            await asyncio.to_thread(self._process.join, _PATIENCE_S)

    def _start(self, method: str) -> None:
        context: Any = multiprocessing.get_context(method)
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = context.Process(target=_live, args=(self._work, theirs, self._socket))
            self._process.start()

    async def _connect(self) -> None:
        self.channel = await Channel.over(self._socket)
        self.channel.offer(self._services)
        self._running = asyncio.create_task(self.channel.run())

    async def _keep(self) -> None:
        while True:
            while await self._answers(_MOST_SILENT_LOOKS, "ping"):
                await asyncio.wait([self._running], timeout=_LOOK_S)
            await self._replace()
            while not await self._answers(_LOOKS_TO_OPEN, "open", *self._arguments):
                await asyncio.sleep(_LOOK_S)
                await self._replace()

    async def _answers(self, looks: int, name: str, *arguments: object) -> bool:
        """Counts looks, not time: after the PC has slept, the office has not been silent."""
        asked = asyncio.create_task(self.channel.call(name, *arguments))
        try:
            for _ in range(looks):
                done, _pending = await asyncio.wait([asked], timeout=_LOOK_S)
                if done:
                    asked.result()
                    return True
        except (GoneError, StationError, RuntimeError) as error:
            _log.error("The office has failed, and is started anew: %r", error)
        else:
            _log.error("The office has frozen, and is started anew")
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


def _live(work: Work, end: socket.socket, other_end: socket.socket) -> None:
    other_end.close()  # Or we would not notice that the bench's process has gone.
    for ending in ENDINGS:
        signal.signal(ending, lambda *_: None)  # The bench's process ends us, in its turn.
    if sys.platform != "win32":
        os.nice(1)

    async def live() -> None:
        await work(await Channel.over(end))

    # The default loop on Windows cannot watch sockets for the MQTT client.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(live())
