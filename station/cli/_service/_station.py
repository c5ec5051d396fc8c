"""Starts the store, the bench, the web process and the server, and stops them in reverse."""

import asyncio
import gc
import logging
import socket
import sys
import webbrowser
from collections.abc import Callable
from contextlib import closing
from threading import Thread

from station.bench import Bench, State
from station.cli._service._changes import Changes, Start
from station.cli._service._logs import log_cycle, logged
from station.cli._service._privacy import refuse_the_demos_database
from station.model import ConflictError, SettingsChanged, say
from station.quality import raise_alarms
from station.store import Store
from station.web import BenchSite, Extension, Server, WebProcess, listen

# Called with the bench and the address, just before all is served.
Ready = Callable[[Bench, str], Extension | None]
_TELL_S = 0.25


def serve(start: Start, web_process: WebProcess, ready: Ready | None = None) -> bool:
    """Runs until a signal comes, or new settings. False if it had to give up."""
    station = start.station
    with (
        logged(station.settings.log, station.folder, station.settings.station),
        station.devices_claimed(),
        held_to_its_backups(station.store(create=True)) as store,
        store.claimed(),
        listen(station.settings.web) as listener,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        if start.is_on_trial and not store.accounts.all():
            raise ConflictError(
                say("nobody_there", "That database has no accounts, so nobody could sign in.")
            )
        if start.undone:
            changes = start.undone[0].changes
            store.journal.append(SettingsChanged(changes=changes, undone=True), "station")
        return runner.run(_serve(start, store, web_process, listener, ready))


def open_browser(url: str) -> None:
    """Open it from a thread, since a browser may not return until it is closed."""
    Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def held_to_its_backups(store: Store) -> Store:
    """Refuse a journal shorter than the backups know, as when an old folder was put back."""
    with closing(store.database):
        store.journal.require_whole()
        store.backups.known_head().require_of(store.database)
    return store


async def _serve(
    start: Start,
    store: Store,
    web_process: WebProcess,
    listener: socket.socket,
    ready: Ready | None,
) -> bool:
    station = start.station
    settings = station.settings
    url = settings.web.address(listener.getsockname()[:2])
    if not start.is_the_demo:
        refuse_the_demos_database(store)
    async with Bench(store, station.wiring(), settings.rules, raise_alarms) as bench:
        bench.on_record.append(log_cycle)
        extension = ready(bench, url) if ready else None
        folder, more = (extension.folder, [extension.router]) if extension else (None, [])
        site = BenchSite(
            **station.premises(store), extension_folder=folder, bench=bench, web_process=web_process
        )
        server = Server(site, station.folder, *more)
        gc.freeze()  # Or each full collection would stop the bench to walk through all our modules.
        # The bench waits this long for Python's lock at each read, while a thread of ours works.
        sys.setswitchinterval(0.0005)
        services = {**site.services, **Changes(start, site).services, "log": logging.root.handle}
        async with web_process.opened(services, start, folder):
            print(f"{settings.station} is serving on {url} (Ctrl+C stops it)")
            start.has_served = True
            telling = asyncio.create_task(_tell_state(bench, web_process))
            await server.serve([listener])
            await telling
    if server.was_signalled:
        start.restart_for = None
    return not bench.failed


async def _tell_state(bench: Bench, web_process: WebProcess) -> None:
    """Send the bench's state to the web process. The states of a cycle all count as "working"."""
    working = (State.READY, State.MEASURING, State.ZEROING, State.OPENING)
    while not bench.closed:
        state = bench.view().state
        web_process.channel.tell("state", "working" if state in working else state.value)
        await asyncio.sleep(_TELL_S)
