"""Sets the demo's folder up and runs it."""

import secrets
import tempfile
import threading
import webbrowser
from contextlib import ExitStack
from pathlib import Path

from simulators import Simulator
from station._resources import shipped
from station.cli._demo._hands import Hands
from station.cli._demo._panel import ACCOUNTS, panel
from station.cli._service import serve
from station.cli._settings import Station
from station.exchange import read_toml
from station.methods import parse_document
from station.model import InputError, say
from station.store import Store
from station.web import Site

_MARK = "# The demo writes this file anew at each start."


def run_demo(data: Path | None, port: int, *, browser: bool) -> bool:
    with ExitStack() as stack:
        folder = data or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="gauge-demo-"))
        )
        simulator = stack.enter_context(Simulator(seed=secrets.randbits(32)))
        station = _write_settings(folder, port, simulator)
        with station.store(create=True) as store, store.claimed():
            _furnish(store)

        def ready(site: Site, url: str) -> None:
            hands = Hands(simulator)
            site.bench.observers.append(hands.feed)
            site.extension = panel(hands)
            if browser:
                threading.Thread(
                    target=webbrowser.open, args=(f"{url}/bench",), daemon=True
                ).start()

        return serve(station, ready)


def _write_settings(folder: Path, port: int, simulator: Simulator) -> Station:
    path = folder / "station.toml"
    ours = path.exists() and path.read_bytes().startswith(_MARK.encode())
    # One-click accounts must never get into a real station.
    if not ours and (path.exists() or (folder / "station.db").exists()):
        problem = say("not_a_demo", "This folder holds a real station. Give the demo another one.")
        raise InputError(problem.at(str(folder)))
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'{_MARK}\nstation = "demo"\n\n[web]\nport = {port}\n\n'
        f'[frame]\nport = "{simulator.frame_url}"\n\n'
        f'[indicators.main]\nprotocol = "mitutoyo-mux"\nport = "{simulator.indicator_url}"\n',
        encoding="utf-8",
    )
    return Station.read(path)


def _furnish(store: Store) -> None:
    if store.accounts.all():
        return
    examples = shipped("config")
    paths = sorted([*examples.glob("recipes/*.toml"), *examples.glob("tooling/*.toml")])
    store.documents.add([read_toml(path, parse_document) for path in paths], "demo")
    for user in ACCOUNTS.values():
        store.accounts.add(user, secrets.token_urlsafe(), "demo")
