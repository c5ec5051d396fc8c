"""The first start: one page that makes the settings, the database and the first administrator."""

import asyncio
from functools import partial
from pathlib import Path

from station.cli._init._folder import write_starters
from station.cli._service._station import open_browser
from station.model import Role, SettingsChanged, User, WebSettings, validated
from station.settings import Station, first_settings
from station.store import require_a_password
from station.web import FIRST_START, FirstStartServer, Founding, listen


def is_unused(config: Path) -> bool:
    """A folder that has only lost its settings must not get a second station over the first."""
    traces = (config, config.with_suffix(".head"), config.with_name("station.db"))
    return not (any(map(Path.exists, traces)) or any(config.parent.glob("backups/*Z.db")))


def serve_first_start(config: Path, port: int, *, browser: bool) -> bool:
    """Listens on this PC only. Gives whether a station was made."""
    settings = WebSettings(port=port)
    with listen(settings) as listener:
        port = listener.getsockname()[1]
        url = settings.address((settings.host, port))
        server = FirstStartServer(config.resolve().parent, partial(_found, config, port))
        print(f"There is no station in this folder yet. Open {url} to set one up.")
        if browser:
            open_browser(url)
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(server.serve([listener]))
    return server.has_founded


def _found(config: Path, port: int, given: Founding) -> str:
    """Gives the token of the administrator's session. All is checked before any writing."""
    edit = first_settings(config, given.station, given.language, port, given.organisation)
    station = edit.station()
    user = validated(User, {"name": given.name, "role": Role.ADMIN, "full_name": given.full_name})
    require_a_password(given.password)
    write_starters(station.folder, station.settings.web.address())
    config.touch(0o600)
    config.write_text(edit.after, encoding="utf-8")
    try:
        with Station.read(config).store(create=True) as store:
            store.journal.append(SettingsChanged(changes=edit.changes), FIRST_START)
            store.accounts.add(user, given.password, FIRST_START)
            return store.accounts.open_session(user, station.settings.web.session_length)
    except BaseException:
        # A station with no administrator could not be entered, and this one has no record yet.
        for made in (config, station.head_file, *station.folder.glob("station.db*")):
            made.unlink(missing_ok=True)
        raise
