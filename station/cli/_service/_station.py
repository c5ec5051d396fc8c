"""Starts the store, the bench, the web process and the server, and stops them in reverse."""

import asyncio
import gc
import logging
import socket
import sys
from collections.abc import Callable
from contextlib import closing

from station.bench import Bench, State
from station.cli._service._logs import log_cycle, logged
from station.cli._service._privacy import refuse_the_demos_database
from station.cli._settings import Station
from station.model import WebSettings
from station.quality import raise_alarms
from station.store import Store
from station.web import BenchSite, Extension, Server, WebProcess, listen

# Called with the bench and the address, just before all is served.
Ready = Callable[[Bench, str], Extension | None]
_TELL_S = 0.25


def serve(station: Station, web_process: WebProcess, demo: Ready | None = None) -> bool:
    """Runs until a signal comes. False if it had to give up."""
    with (
        logged(station.settings.log, station.folder, station.settings.station),
        station.devices_claimed(),
        held_to_its_backups(station.store(create=True)) as store,
        store.claimed(),
        listen(station.settings.web) as listener,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        if demo is None:
            refuse_the_demos_database(store)
        return runner.run(_serve(station, store, web_process, listener, demo))


def held_to_its_backups(store: Store) -> Store:
    """They still know the journal's length if the whole folder was emptied, or put back."""
    with closing(store.database):
        store.journal.require_whole()
        store.backups.known_head().require_of(store.database)
    return store


async def _serve(
    station: Station,
    store: Store,
    web_process: WebProcess,
    listener: socket.socket,
    demo: Ready | None,
) -> bool:
    settings, url = station.settings, _address(listener, station.settings.web)
    async with Bench(store, station.wiring(), settings.rules, raise_alarms) as bench:
        bench.on_record.append(log_cycle)
        extension = demo(bench, url) if demo else None
        folder, more = (extension.folder, [extension.router]) if extension else (None, [])
        site = BenchSite(
            **station.premises(store), extension_folder=folder, bench=bench, web_process=web_process
        )
        server = Server(site, station.folder, *more)
        gc.freeze()  # Or each full collection would stop the bench to walk through all our modules.
        # The bench waits this long for Python's lock at each read, while a thread of ours works.
        sys.setswitchinterval(0.0005)
        async with web_process.opened(
            {**site.services, "log": logging.root.handle}, station, folder
        ):
            print(f"{settings.station} is serving on {url} (Ctrl+C stops it)")
            telling = asyncio.create_task(_tell_state(bench, web_process))
            await server.serve([listener])
            await telling
    return not bench.failed


async def _tell_state(bench: Bench, web_process: WebProcess) -> None:
    """Send the bench's state to the web process. The states of a cycle all count as "working"."""
    working = (State.READY, State.MEASURING, State.ZEROING, State.OPENING)
    while not bench.closed:
        state = bench.view().state
        web_process.channel.tell("state", "working" if state in working else state.value)
        await asyncio.sleep(_TELL_S)


def _address(listener: socket.socket, settings: WebSettings) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    scheme = "https" if settings.certificate_file else "http"
    return f"{scheme}://[{host}]:{port}" if ":" in host else f"{scheme}://{host}:{port}"
