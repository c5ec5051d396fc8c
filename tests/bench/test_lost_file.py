"""The database's file goes from under a working bench."""

import asyncio
import subprocess
import sys

import pytest

from station.model import StationError, UnavailableError
from station.store import Filter
from tests.support.workshop import until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It cannot move an open file")


@pytest.mark.parametrize("mistake", ["deleted", "renamed", "replaced"])
async def test_no_verdict_is_shown_and_no_stroke_made(ready, mistake):
    await ready.measure()
    file, strokes = ready.store.database.file, ready.simulator.truth().strokes
    if mistake == "replaced":
        ready.store.backups.write(copy := file.with_name("copy.db"))
        copy.replace(file)
    else:
        file.unlink() if mistake == "deleted" else file.rename(file.with_name("old.db"))
    for _ in range(2):
        with pytest.raises(StationError, match="deleted, moved or replaced"):
            await ready.measure()
    assert (ready.bench.view().last, ready.simulator.truth().strokes) == (None, strokes)
    assert file.exists() == (mistake == "replaced")


async def test_one_that_goes_under_load_gives_no_verdict_until_it_is_back(ready):
    file, aside = ready.store.database.file, ready.store.database.file.with_name("aside.db")

    def take_it_away():
        if ready.simulator.truth().loaded and file.exists():
            file.rename(aside)

    ready.bench.changed.listeners.append(take_it_away)
    with pytest.raises(UnavailableError):
        await ready.measure()
    ready.bench.changed.listeners.remove(take_it_away)
    aside.rename(file)
    await until(lambda: "store_unavailable" not in ready.blockers)
    assert ready.store.records.counts(Filter()) == {"invalid": 1}


async def test_one_whose_structure_another_program_has_spoilt_gives_no_verdict(ready):
    """The station's own connections remember the schema, and would notice nothing."""
    await ready.measure()
    file = ready.store.database.file
    # In a process of its own, since closing the file here would drop SQLite's locks on it.
    spoil = "import sys; f = open(sys.argv[1], 'r+b'); text = f.read();"
    spoil += "f.seek(text.index(b'CREATE INDEX fates_lot')); f.write(b'X')"
    await asyncio.to_thread(subprocess.run, [sys.executable, "-c", spoil, file], check=True)
    for _ in range(2):
        with pytest.raises(StationError, match="restore --set-aside"):
            await ready.measure()
