"""A whole station in this process: the real bench, routes and pages, on a real port.

Its two processes are two threads here. They share the test's log, environment and patches, so a
test of the log, of signals or of a process's death needs `running` instead.
"""

import asyncio
import logging
import socket
import sys
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, asynccontextmanager, contextmanager, nullcontext
from unittest.mock import patch

from station.cli._service._changes import Start
from station.cli._service._station import serve
from station.cli._service._web_process import run_web_process
from station.model import Role
from station.runtime.channel import Channel
from station.settings import Station
from station.web import Server
from tests.support import forked
from tests.support.service import Client


@contextmanager
def in_process(config, simulator=None, role=Role.ADMIN):
    """As `running`, but the client has no `process`."""
    with ExitStack() as stack:
        stack.enter_context(_interpreter_restored())
        # Only the main thread may take signals. The server has tried by its first answer.
        with patch.object(Server, "capture_signals", nullcontext):
            url = stack.enter_context(_served(Station.read(config)))
            client = stack.enter_context(Client(url, simulator))
            client.get("/health")
        forked.preload()  # In place of the station's shorter list.
        client.config = config
        client.sign_in(role)
        yield client


@contextmanager
def workers_as_threads():
    """For a test that asks for dozens of PDFs: each new worker starts its renderers anew."""
    with ThreadPoolExecutor(1) as thread:

        async def stream(work, *arguments):
            for item in await asyncio.wrap_future(thread.submit(work, *arguments)):
                yield item

        with patch("station.runtime.workers.stream_from_worker", stream):
            yield


@contextmanager
def _served(station):
    """Gives its address. What ends the station early is raised here."""
    started = Future()

    def ready(bench, url):
        started.set_result((asyncio.get_running_loop(), bench, url))

    with ThreadPoolExecutor(1) as thread:
        ended = thread.submit(serve, Start(station), _WebThread(), ready)
        wait([started, ended], return_when=FIRST_COMPLETED)
        if ended.done():
            ended.result()
        loop, bench, url = started.result()
        try:
            yield url
        finally:
            if not ended.done():
                loop.call_soon_threadsafe(bench.close)
            assert ended.result(), "the bench gave up"


class _WebThread:
    """Stands in for `WebProcess`."""

    restarts = 0

    @asynccontextmanager
    async def opened(self, services, *arguments):
        ours, theirs = socket.socketpair()
        self.channel = await Channel.over(ours)
        # The thread's entries are in the log already.
        self.channel.offer({**services, "log": lambda record: None})
        both = asyncio.gather(self.channel.run(), asyncio.to_thread(_run_web_side, theirs))
        try:
            await self.channel.call("open", *arguments)
            yield
        finally:
            self.channel.close()
            await both


def _run_web_side(end):
    async def run():
        await run_web_process(await Channel.over(end))

    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(run())


@contextmanager
def _interpreter_restored():
    """A station sets these for the rest of its process's life."""
    handlers, interval = set(logging.root.handlers), sys.getswitchinterval()
    levels = {log: log.level for log in map(logging.getLogger, ("station", "drivers"))}
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        for handler in set(logging.root.handlers) - handlers:
            logging.root.removeHandler(handler)
        for log, level in levels.items():
            log.setLevel(level)
