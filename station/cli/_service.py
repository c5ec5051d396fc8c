"""Starts the store, the bench and the web server, and stops them in the opposite order."""

import asyncio
import logging
import socket
from collections.abc import Callable

from station.bench import Bench
from station.cli._settings import Station
from station.quality import raise_alarms
from station.store import Store
from station.web import Server, Site, listen

# Called with the site and its address once all is ready to serve.
Ready = Callable[[Site, str], None]


def serve(station: Station, ready: Ready = lambda site, url: None) -> bool:
    """Runs until a signal comes. False if it had to give up."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    with (
        station.devices_claimed(),
        station.store(create=True) as store,
        store.claimed(),
        listen(station.settings.web) as listener,
        # The default loop on Windows cannot watch sockets for the MQTT client.
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        return runner.run(_serve(station, store, listener, ready))


async def _serve(station: Station, store: Store, listener: socket.socket, ready: Ready) -> bool:
    settings = station.settings
    async with Bench(store, station.wiring(), settings.rules, raise_alarms) as bench:
        site, url = Site(settings.web, store, bench, settings.quality), _address(listener)
        ready(site, url)
        server = Server(site)
        print(f"{settings.station} is serving on {url} (Ctrl+C stops it)")
        await server.serve([listener])
    return not bench.failed


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
