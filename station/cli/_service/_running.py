"""Starts the station: for the first time, as usual, and again when its settings are changed."""

import signal
import sys
import webbrowser
from pathlib import Path

from station.bench import Bench
from station.cli._options import CONFIG
from station.cli._service._changes import Start
from station.cli._service._first_start import is_unused, serve_first_start
from station.cli._service._privacy import shut_others_out
from station.cli._service._station import open_browser, serve
from station.cli._service._web_process import run_web_process
from station.model import ConflictError, StationError
from station.plant import OUTDATED
from station.runtime.signals import ENDINGS
from station.settings import Edit, Station, as_it_is
from station.web import WebProcess


def run_station(config: Path, port: int, *, browser: bool | None) -> bool:
    """False if it had to give up."""
    # Settings that were named and are not there are a mistake, not a new bench.
    if config == CONFIG and is_unused(config):
        opens = sys.stdout.isatty() if browser is None else browser
        if not serve_first_start(config, port, browser=opens):
            return True
        browser = False
    start = Start(Station.read(config))
    if start.station.has_outdated_plant:
        print(OUTDATED.at(str(config)), file=sys.stderr)
    try:
        is_sound = _serve(start, config, browser=bool(browser))
    except ConflictError as error:
        # It was started at boot, and somebody has double-clicked it.
        if not (browser and error.message.code == "already_running"):
            raise
        address = start.station.settings.web.address()
        print(f"The station is running already, on {address}")
        webbrowser.open(address)
        return True
    while is_sound and start.restart_for:
        start, is_sound = _serve_with(start.restart_for, config)
    return is_sound


def _serve_with(edit: Edit, config: Path) -> tuple[Start, bool]:
    """Start with the new settings. If that fails, undo them: no page is there to do it from."""
    start = None
    try:
        start = Start(Station.read(config), is_on_trial=True)
        return start, _serve(start, config)
    except Exception as error:
        if start and start.has_served:
            raise
        edit.reversed.write()
        why = error.message if isinstance(error, StationError) else as_it_is(str(error))
        start = Start(Station.read(config), undone=(edit.reversed, why))
    return start, _serve(start, config)


def _serve(start: Start, config: Path, *, browser: bool = False) -> bool:
    def show(_: Bench, url: str) -> None:
        open_browser(url)

    shut_others_out(start.station, config)
    handlers = {ending: signal.getsignal(ending) for ending in ENDINGS}
    with WebProcess(run_web_process) as web_process:
        is_sound = serve(start, web_process, show if browser else None)
    if start.restart_for:  # Or a signal between two starts would be lost.
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
    return is_sound
