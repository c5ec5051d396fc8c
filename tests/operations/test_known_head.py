"""A journal has an identity and a known length, and the station's name is only a label."""

import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest
from sqlalchemy import select

from station.cli._admin._backup import backup, begin_anew
from station.cli._admin._records import audit
from station.model import ClockConfirmed, UnavailableError, now
from station.store import DatedBackup, Entry, Filter, Store
from station.store._sql._tables import journal
from tests.operations.stations import fill
from tests.support.evidence import Recorder
from tests.support.premises import Premises, alter


@pytest.fixture
def bench(tmp_path):
    """It has worked on two days. Beside its folder is the database as it was after the first."""
    premises = Premises(tmp_path)
    with premises.store() as store:
        fill(store)
    shutil.copy(premises.database, tmp_path / "old.db")
    with premises.store() as store:
        Recorder(store).zero()
    return premises


def another(root):
    other = Premises(root / "other")
    with other.store() as store:
        recorder = fill(store)
        for _ in range(5):
            recorder.part()
    return other.database


MISTAKES = {
    "missing or empty": lambda bench: bench.database.unlink(),
    "missing or empty, ": lambda bench: bench.database.write_bytes(b""),
    "become shorter": lambda bench: shutil.copy(bench.folder.parent / "old.db", bench.database),
    "been replaced": lambda bench: shutil.copy(another(bench.folder.parent), bench.database),
}


@pytest.mark.parametrize("said", MISTAKES)
def test_each_command_says_what_happened_and_how_to_recover(bench, tmp_path, said):
    MISTAKES[said](bench)
    files = {path: path.read_bytes() for path in bench.folder.iterdir()}
    with pytest.raises(UnavailableError, match=said):
        bench.store()
    for status, text in (bench.command(audit), bench.command(backup, tmp_path / "new.db")):
        assert (status, said in text, "gauge-station restore" in text) == (2, True, True)
    assert {path: path.read_bytes() for path in bench.folder.iterdir()} == files


def test_a_copy_without_its_log_is_shorter(bench, tmp_path):
    with bench.store() as store:
        Recorder(store).zero()
        shutil.copy(bench.database, tmp_path / "copy.db")
    shutil.copy(tmp_path / "copy.db", bench.database)
    assert "without its -wal" in bench.command(audit)[1]


def test_an_empty_file_is_no_database_even_where_nothing_is_known(tmp_path):
    premises = Premises(tmp_path)
    premises.database.write_bytes(b"")
    assert premises.command(audit)[0] == 2


@pytest.mark.parametrize("mistake", ["copied over", "log deleted", "emptied"])
def test_a_running_station_begins_no_cycle(bench, tmp_path, mistake):
    with bench.store() as store:
        recorder = Recorder(store)
        recorder.zero()
        for _ in range(60):  # So that SQLite has moved some from its log into the file.
            recorder.part()
        if mistake == "log deleted":
            bench.database.with_name("station.db-wal").unlink()
        else:
            old = (tmp_path / "old.db").read_bytes() if mistake == "copied over" else b""
            bench.database.write_bytes(old)
        for _ in range(2):
            with pytest.raises(UnavailableError, match="restore"):
                recorder.part()


def test_a_server_that_was_put_back_is_refused_too(postgres, tmp_path):
    premises = Premises(tmp_path, url=postgres.new_database(migrated=True))
    with premises.store() as store:
        recorder = fill(store)
        with store.database.writing() as connection:
            connection.exec_driver_sql("SET LOCAL session_replication_role = replica")
            connection.exec_driver_sql("DELETE FROM journal WHERE seq > 4")
            connection.exec_driver_sql("UPDATE heads SET seq = 4")
        with pytest.raises(UnavailableError, match="shorter"):
            recorder.part()


def test_the_backups_know_the_length_if_the_whole_folder_is_put_back(bench, tmp_path):
    shutil.copytree(bench.folder, tmp_path / "yesterday")
    with bench.store() as store:
        Recorder(store).zero()
        assert bench.keeper(store).back_up_if_due()
    shutil.copytree(tmp_path / "yesterday", bench.folder, dirs_exist_ok=True)
    with pytest.raises(UnavailableError, match="shorter"):
        bench.store()


@pytest.mark.parametrize("torn", [b"", b"\0" * 90, b"bench-1:999:00 00000000\n"])
def test_a_head_that_a_power_cut_has_torn_stops_nothing(bench, torn):
    (bench.folder / "station.head").write_bytes(torn)
    assert bench.command(audit)[0] == 0
    bench.database.unlink()
    assert "missing or empty" in bench.command(audit)[1]


@pytest.mark.parametrize("way", ["as_it_is", "set_aside"])
def test_a_log_that_is_deleted_after_a_kill_is_noticed_with_no_head(bench, tmp_path, way):
    killed = Premises(tmp_path / "killed")
    with bench.store() as store:
        assert bench.keeper(store).back_up_if_due()
        Recorder(store).zero()
        shutil.copytree(bench.folder, killed.folder, dirs_exist_ok=True)
    shutil.copytree(bench.backups, killed.backups)
    (killed.folder / "station.head").write_text("garbled")
    (killed.folder / "station.db-wal").unlink()
    for _ in range(2):
        with pytest.raises(UnavailableError, match="-wal file has been deleted"):
            killed.store()
    status, said = killed.restore(**{way: True})
    assert (status, "Nothing that was done after that is here" in said) == (0, True)
    with killed.store() as store:
        assert store.journal.heads()


def test_a_database_that_other_tools_put_back_can_be_accepted(bench, tmp_path):
    shutil.copy(tmp_path / "old.db", bench.database)
    status, said = bench.restore(as_it_is=True)
    assert (status, "LOST: bench-1 had reached" in said) == (0, True)
    with bench.store() as store:
        assert store.backups.restored_lately() == store.journal.last_time()


def test_a_database_of_the_last_release_can_be_accepted(tmp_path):
    premises = Premises(tmp_path)
    shutil.copy(
        Path(__file__).parents[1] / "release" / "0.2.0" / "station.sqlite", premises.database
    )
    assert premises.restore(as_it_is=True)[0] == 0
    assert premises.command(audit)[0] == 0


@pytest.mark.parametrize("from_before_they_parted", [False, True])
def test_a_restore_takes_nothing_from_a_history_that_was_given_up(
    tmp_path, from_before_they_parted
):
    """A plant went back to an old copy. It then got its bench's entries in another order."""

    def go_on(name, own_entries):
        premises = Premises(tmp_path / name, "plant")
        shutil.copy(tmp_path / "old.db", premises.database)
        with premises.store() as plant:
            for number in range(own_entries):
                plant.journal.append(ClockConfirmed(reached=now()), f"{name}-{number}")
            with Store(plant.database.address, "bench-1") as of_the_bench:
                of_the_bench.forwarding.receive(sent[: len(sent) - own_entries])
            plant.backups.write(
                DatedBackup.named(backups, "plant", now() + timedelta(own_entries)).path
            )
            return plant.journal.heads()

    with Premises(tmp_path / "bench").store() as bench:
        fill(bench)
        sent = [
            Entry.of(row) for row in bench.database.rows(select(journal).order_by(journal.c.seq))
        ]
    first, backups = Premises(tmp_path / "first", "plant"), tmp_path / "backups"
    with first.store() as plant:
        plant.journal.append(ClockConfirmed(reached=now()), "ada")
        backups.mkdir()
        plant.backups.write(oldest := DatedBackup.named(backups, "plant", now()).path)
    shutil.copy(first.database, tmp_path / "old.db")
    go_on("given up", 1)
    heads = go_on("present", 3)
    new = Premises(tmp_path / "new", "plant")
    status, said = new.restore(oldest if from_before_they_parted else backups)
    assert status == 0, said
    with new.store() as plant:
        assert plant.journal.heads() == heads


def test_an_entry_in_the_wrong_place_is_damage_and_no_other_history(bench):
    with bench.store() as store:
        backup = bench.backups / "bench-1-20300101T000000Z.db"
        bench.backups.mkdir(exist_ok=True)
        store.backups.write(backup)
        recorder = Recorder(store)
        recorder.zero(), recorder.part(), recorder.part()
        [head] = store.journal.heads()
    alter(backup, f"UPDATE journal SET seq = {head.seq - 1} WHERE seq = 5")
    status, said = bench.restore(salvage=True, set_aside=True)
    assert (status, f"Head: {head}" in said, "LOST" in said) == (0, True, False)


def test_the_only_backup_is_salvaged_from_beside_the_log_of_another_file(bench, tmp_path):
    with bench.store() as store:
        store.backups.write(tmp_path / "only.db")
        [head] = store.journal.heads()
    log = bench.database.with_name("station.db-wal")
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE other (x)")
        shutil.copy(tmp_path / "other.db-wal", log)
    shutil.copy(tmp_path / "only.db", bench.database)
    status, said = bench.restore(bench.database, set_aside=True, salvage=True)
    assert (status, f"Head: {head}" in said) == (0, True), said


def test_beginning_anew_is_a_command_and_deletes_nothing(bench):
    content = bench.database.read_bytes()
    bench.call_it("bench-9")
    assert bench.command(begin_anew)[0] == 0
    [aside] = bench.folder.glob("station.db.set-aside-*")
    assert aside.read_bytes() == content
    with bench.store() as store:
        assert (store.station, store.journal.heads()) == ("bench-9", [])


@pytest.mark.parametrize("from_an_older_release", [False, True])
def test_a_renamed_bench_goes_on_with_its_journal(bench, from_an_older_release):
    bench.call_it("line-2")
    if from_an_older_release:
        (bench.folder / "station.head").unlink()
    with bench.store() as store:
        Recorder(store).zero()
        assert (store.label, [head.station for head in store.journal.heads()]) == (
            "line-2",
            ["bench-1"],
        )
        assert store.records.counts(Filter(station=store.station)).total() == 1


@pytest.fixture
def renamed(bench):
    """It has backed up under its new name, in a folder that another bench uses too."""
    bench.call_it("line-2")
    neighbour = Premises(bench.folder.parent / "other", "bench-7")
    neighbour.config.write_text(f'station = "bench-7"\n[backup]\nfolder = {str(bench.backups)!r}')
    for each in (neighbour, bench):
        with each.store() as store:
            Recorder(store).zero()
            assert each.keeper(store).back_up_if_due()
    return bench


def test_a_renamed_bench_whose_disk_is_gone_begins_no_second_journal(renamed):
    with renamed.store() as store:
        heads = store.journal.heads()
    shutil.rmtree(renamed.folder)
    shutil.copytree(renamed.backups / "bench-1-settings", renamed.folder)
    with pytest.raises(UnavailableError, match="the journal of bench-1 had reached"):
        renamed.store()
    assert renamed.restore()[0] == 0
    with renamed.store() as store:
        assert (store.label, store.journal.heads()) == ("line-2", heads)


def test_a_renamed_bench_that_begins_anew_takes_its_new_name(renamed):
    assert renamed.command(begin_anew)[0] == 0
    with renamed.store() as store:
        assert (store.station, store.journal.heads()) == ("line-2", [])


def test_a_restore_names_the_other_stations_whose_backups_it_passed_over(renamed):
    status, said = renamed.restore(set_aside=True)
    assert (status, "also has backups of bench-7" in said) == (0, True)


def test_a_column_that_has_lost_its_name_is_damage(bench):
    with closing(sqlite3.connect(bench.database)) as connection:
        connection.execute("ALTER TABLE lots RENAME COLUMN words TO wordr")
    with (
        pytest.raises(UnavailableError, match=r"damaged.*gauge-station restore"),
        bench.store() as store,
    ):
        store.lots.own("L1")
