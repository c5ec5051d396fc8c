import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, timedelta
from threading import Event

import pytest
import typer

from station.audit import Audit
from station.cli._admin._backup import backup, restore
from station.model import (
    ConflictError,
    InputError,
    UnavailableError,
    now,
)
from station.store import Store
from station.store._sql._schema import known_revision
from station.store._sql._tables import sessions
from tests.operations.stations import ADA, TOKEN, fill, rows, settings
from tests.support.evidence import Recorder
from tests.support.following import Line, Works
from tests.support.premises import spoil
from tests.support.processes import free_port, wait_for


@pytest.fixture
def kept(store, tmp_path):
    fill(store)
    store.backups.write(tmp_path / "kept.db")
    return tmp_path / "kept.db"


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_all_but_sessions_comes_back_in_either_database(any_store, kind, postgres, tmp_path):
    fill(any_store)
    any_store.accounts.open_session(ADA, timedelta(hours=1))
    original, file = rows(any_store), tmp_path / "копия #1?.db"
    any_store.backups.write(file)
    content = file.read_bytes()
    assert file.stat().st_mode & 0o077 == 0
    assert original[sessions.name][0][0].encode() not in content

    url = postgres.new_database() if kind == "postgresql" else "sqlite:///new.db"
    restore(file, config=settings(tmp_path, url))
    assert file.read_bytes() == content
    assert list(tmp_path.glob("копия*")) == [file]
    with Store(url, "bench-1", tmp_path) as restored:
        assert rows(restored) == original | {sessions.name: []}
        Recorder(restored).zero()
        assert list(Audit(restored).findings()) == []


def test_a_backup_amid_writing_is_of_one_moment(any_store, tmp_path):
    recorder, done = fill(any_store), Event()

    def write():
        while not done.is_set():
            recorder.part()

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(write)
        try:
            wait_for(lambda: any_store.journal.heads()[0].seq > 30)
            any_store.backups.write(tmp_path / "kept.db")
        finally:
            done.set()
        writing.result()
    restore(tmp_path / "kept.db", config=settings(tmp_path))
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        assert any_store.journal.holds(str(restored.journal.heads()[0]))
        assert restored.journal.heads()[0].seq > 30


@pytest.mark.parametrize(
    "name", ["station.db", "station.db-wal", "station.db-journal", "a.txt", "kept.db"]
)
def test_a_backup_replaces_nothing(store, kept, tmp_path, name):
    (tmp_path / "a.txt").write_text("notes")
    config, content = settings(tmp_path, "sqlite:///station.db"), kept.read_bytes()
    with pytest.raises(InputError, match="replaces nothing"):
        backup(tmp_path / name, config)
    assert ((tmp_path / "a.txt").read_text(), kept.read_bytes()) == ("notes", content)


def test_one_into_a_folder_gets_a_dated_name(kept, tmp_path):
    backup(tmp_path, settings(tmp_path, "sqlite:///station.db"))
    assert len(list(tmp_path.glob(f"bench-1-{now().astimezone(UTC):%Y}*Z.db"))) == 1


def test_a_failed_backup_leaves_nothing(postgres, tmp_path):
    with Store(postgres.new_database(migrated=True), "bench-1") as broken:
        with broken.database.writing() as connection:
            connection.exec_driver_sql("DROP TABLE users")
        with pytest.raises(UnavailableError):
            broken.backups.write(tmp_path / "kept.db")
    assert list(tmp_path.glob("kept*")) == []


def test_an_altered_backup_is_not_restored(kept, tmp_path, capsys):
    with closing(sqlite3.connect(kept)) as file, file:
        file.execute("UPDATE records SET outcome = 'fail'")
    with pytest.raises(typer.Exit) as refusal:
        restore(kept, config=settings(tmp_path))
    assert refusal.value.exit_code == 1
    assert "the journal says 'pass'" in capsys.readouterr().out
    assert not (tmp_path / "new.db").exists()


@pytest.mark.parametrize("length", [0, 50, 5000, -4096])
def test_a_backup_that_was_cut_short_is_not_restored(kept, tmp_path, length):
    kept.write_bytes(kept.read_bytes()[:length])
    with pytest.raises(InputError, match=r"kept\.db: .*backup"):
        restore(kept, config=settings(tmp_path))
    assert not (tmp_path / "new.db").exists()


def test_only_a_stopped_and_empty_station_is_restored(kept, postgres, tmp_path):
    for url in ("sqlite:///new.db", postgres.new_database()):
        with Store(url, "bench-1", tmp_path) as target:
            with target.claimed(), pytest.raises(ConflictError, match="Stop it first"):
                restore(kept, config=settings(tmp_path, url))
            restore(kept, config=settings(tmp_path, url))
            with pytest.raises(ConflictError, match="not empty"):
                restore(kept, config=settings(tmp_path, url))


def test_a_restore_that_fails_half_way_leaves_nothing(kept, postgres, tmp_path):
    with closing(sqlite3.connect(kept)) as file, file:
        file.execute("UPDATE users SET name = 'a' || char(0)")  # PostgreSQL cannot hold this.
    url = postgres.new_database()
    with pytest.raises(UnavailableError):
        restore(kept, config=settings(tmp_path, url))
    with closing(Store(url, "bench-1").database) as database:
        assert known_revision(database) is None


def test_a_restore_fetches_what_only_the_plant_has(store, kept, tmp_path):
    Recorder(store).zero()
    with Works("sqlite:///plant.db", tmp_path) as works:
        Line(store, works.client(works.plant.benches.add("bench-1", "test", TOKEN))).push()
        restore(kept, config=settings(tmp_path, plant=works.url))
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        assert restored.journal.heads() == store.journal.heads()


def test_a_salvage_takes_from_the_plant_what_no_copy_has_whole(store, kept, tmp_path, capsys):
    spoil(kept, 5)
    with Works("sqlite:///plant.db", tmp_path) as works:
        Line(store, works.client(works.plant.benches.add("bench-1", "test", TOKEN))).push()
        restore(kept, salvage=True, config=settings(tmp_path, plant=works.url))
    assert "LOST" not in capsys.readouterr().out
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        assert restored.forwarding.after(0, 99) == store.forwarding.after(0, 99)


def test_a_restore_without_the_plant_must_be_asked_for(kept, tmp_path):
    config = settings(tmp_path, plant=f"http://127.0.0.1:{free_port()}")
    with pytest.raises(UnavailableError, match="--without-plant"):
        restore(kept, config=config)
    assert not (tmp_path / "new.db").exists()
    restore(kept, without_plant=True, config=config)
    assert (tmp_path / "new.db").exists()
