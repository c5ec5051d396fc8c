"""What a station checks and tightens before it serves."""

import stat
from contextlib import suppress
from pathlib import Path

from station.model import InputError, say
from station.settings import Station
from station.store import Store

# The actor of the entries with which the demo fills a new database.
DEMO = "demo"


def shut_others_out(station: Station, config: Path) -> None:
    """Take away the rights that earlier releases gave to all users. A group keeps its own."""
    store = station.store(create=True)
    paths = [config, station.folder / station.settings.log.folder, store.backups.folder]
    if store.database.file:
        paths += [Path(f"{store.database.file}{ending}") for ending in ("", "-wal", "-shm")]
    for path in paths:
        # A folder elsewhere may be shared with other programs.
        is_ours = path.is_file() or station.folder in path.resolve().parents
        with suppress(OSError):
            if is_ours and path.stat().st_mode & stat.S_IRWXO:
                path.chmod(path.stat().st_mode & ~stat.S_IRWXO)


def refuse_the_demos_database(store: Store) -> None:
    """Its accounts have a published password, and its records are of no real part."""
    if store.journal.first_actor() == DEMO:
        problem = say(
            "demo_database",
            "This is the demo's database, whose passwords everybody knows. Make a station with "
            "“gauge-station init”.",
        )
        raise InputError(problem)
