"""Serves the site until a signal comes, and then releases the load before anything else."""

import asyncio
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

import uvicorn
from fastapi import APIRouter

from station.model import InputError, WebSettings, say
from station.runtime.signals import ENDINGS
from station.web._access._tls import tls_context
from station.web._app import bench_app
from station.web._connections import Connection, Listener
from station.web._site import BenchSite

# So few are accepted at a time that the surplus is dropped before the open files run out.
_ACCEPTED_AT_ONCE, _WAITING_TO_BE_ACCEPTED = 32, 2048


def listen(settings: WebSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise InputError(
            say(
                "cannot_listen",
                "Cannot listen on {host}:{port} ({detail}). Choose another port.",
                host=settings.host,
                port=settings.port,
                detail=error.strerror,
            )
        ) from None
    # Connections inherit this; without it every small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return Listener(fileno=listener.detach())


class Server(uvicorn.Server):
    def __init__(self, site: BenchSite, folder: Path, *more: APIRouter) -> None:
        """The certificate's files are relative to the folder."""
        config = uvicorn.Config(
            bench_app(site, *more),
            http=Connection,
            backlog=_ACCEPTED_AT_ONCE,
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=3,
        )
        config.load()
        config.ssl = tls_context(site.settings, folder)
        super().__init__(config)
        self._site = site
        self.was_signalled = False
        self._loop = asyncio.get_running_loop()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        for listener in sockets or ():  # asyncio has set the queue to `backlog` too.
            listener.listen(_WAITING_TO_BE_ACCEPTED)

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Unlike uvicorn's own, this does not raise the signal again before we have cleaned up."""
        for ending in ENDINGS:
            signal.signal(ending, self._on_signal)
        yield

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        self.should_exit = self.was_signalled = True
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._site.bench.close)

    async def on_tick(self, counter: int) -> bool:
        return self._site.bench.closed or await super().on_tick(counter)
