"""Sets the demo's folder up and runs it."""

import asyncio
import secrets
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import tomlkit

from simulators import Simulator
from station.bench import Bench
from station.cli._demo._hands import WIRING, Hands
from station.cli._demo._history import Calendar, make_history, prepare_history
from station.cli._demo._panel import ACCOUNTS, MAKER, OPERATORS, PASSWORD, PIN, panel
from station.cli._demo._shop import recipes_with_plans
from station.cli._demo._standards import standards_for
from station.cli._service._changes import Start
from station.cli._service._privacy import DEMO
from station.cli._service._station import open_browser, serve
from station.cli._service._web_process import run_web_process
from station.exchange import read_document
from station.methods import parse_document
from station.model import InputError, Role, StationError, User, now, say
from station.runtime.resources import shipped
from station.runtime.workers import run_in_worker
from station.settings import Station
from station.web import Extension, WebProcess

_MARK = "# The demo writes this file anew at each start."


def run_demo(
    data: Path | None,
    port: int,
    speed: float,
    rig: str,
    *,
    signals: bool,
    browser: bool,
    history: bool,
) -> bool:
    with WebProcess(run_web_process) as web_process, ExitStack() as stack:
        folder = data or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="gauge-demo-"))
        )
        wiring = replace(WIRING, rig=rig, signals=signals)
        simulator = Simulator(seed=secrets.randbits(32), speedup=speed, wiring=wiring)
        simulator = stack.enter_context(simulator)
        station = _write_settings(folder, port, simulator)
        was_empty = _fill(station, history=history)
        past: list[asyncio.Task[None]] = []  # The loop holds only a weak reference to a task.

        def ready(bench: Bench, url: str) -> Extension:
            if browser:
                open_browser(f"{url}/bench")
            if history and was_empty:
                bench.ours_alone.clear()
                past.append(asyncio.create_task(_bring_history(station, bench)))
            return panel(Hands(simulator, bench), bench)

        return serve(Start(station, is_the_demo=True), web_process, ready)


async def _bring_history(station: Station, bench: Bench) -> None:
    try:
        await run_in_worker(make_history, station)
        print("A few weeks of history have been measured on the simulator.")
    except StationError as error:  # A quick visitor may have closed a lot of it.
        print(f"The history ends early: {error}")
    finally:
        bench.ours_alone.set()


def _write_settings(folder: Path, port: int, simulator: Simulator) -> Station:
    path = folder / "station.toml"
    ours = path.exists() and path.read_bytes().startswith(_MARK.encode())
    # One-click accounts must never get into a real station.
    if not ours and (path.exists() or (folder / "station.db").exists()):
        problem = say("not_a_demo", "This folder holds a real station. Give the demo another one.")
        raise InputError(problem.at(str(folder)))
    folder.mkdir(parents=True, exist_ok=True)
    quality = {"organisation": MAKER.organisation, "address": MAKER.address}
    # The simulated indicator answers at once, so the demo need not be commissioned.
    tables = {"web": {"port": port}, "quality": quality, "rules": {"refresh_ms": 50}}
    settings = tomlkit.dumps({"station": "demo", **tables})
    path.write_text(f"{_MARK}\n{settings}\n{simulator.settings_toml()}", encoding="utf-8")
    return Station.read(path)


def _fill(station: Station, *, history: bool) -> bool:
    """Load the examples and the accounts into an empty database. False if it was not empty."""
    store = station.store(create=True, clock=Calendar().now if history else now)
    with store, store.claimed():
        if store.accounts.all():
            return False
        examples = shipped("config")
        folders = ("recipes", "tooling", "devices")
        paths = [path for name in folders for path in sorted(examples.glob(f"{name}/*.toml"))]
        documents = [read_document(path, parse_document) for path in paths]
        documents += list(recipes_with_plans(documents)) if history else []
        store.documents.add([*documents, *standards_for(documents)], DEMO)
        others = [User(name=name, role=Role.OPERATOR) for name in OPERATORS[1:] if history]
        for user in (*ACCOUNTS.values(), *others):
            store.accounts.add(user, PASSWORD, DEMO)
            if user.role is Role.OPERATOR:
                store.accounts.set_pin(user.name, PIN, DEMO)
        if history:
            prepare_history(store)
            store.documents.add([station.settings.rules], "settings")
    return True
