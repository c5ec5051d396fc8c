"""A later release is played by one more revision in a copy of the scripts."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import inspect

from station.cli._admin._backup import restore
from station.model import ConflictError, InputError
from station.runtime.resources import shipped
from station.store import Store
from station.store._sql import _schema
from station.store._sql._tables import REVISION
from tests.operations.stations import fill, rows, settings


@pytest.fixture
def release(tmp_path, monkeypatch):
    def install(last_step="pass"):
        scripts = shutil.copytree(shipped("migrations"), tmp_path / "scripts")
        (scripts / "versions" / "later.py").write_text(
            f"from alembic import op\nrevision, down_revision = 'later', '{REVISION}'\n"
            "def upgrade():\n    op.execute('CREATE TABLE novelty (n INTEGER)')\n"
            f"    op.execute('UPDATE users SET active = false')\n    {last_step}\n"
        )
        monkeypatch.setattr(_schema, "shipped", lambda _: scripts)
        monkeypatch.setattr(_schema, "REVISION", "later")

    return install


def test_a_migration_follows_a_backup_that_restores(any_store, database_url, release, tmp_path):
    fill(any_store)
    release()
    with Store(database_url, "bench-1", tmp_path) as upgraded:
        assert _schema.known_revision(upgraded.database) == "later"
        assert [user.active for user in upgraded.accounts.all()] == [False]
    kept = tmp_path / "backups" / f"bench-1-format-{REVISION}.db"
    restore(kept, config=settings(tmp_path))
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        assert rows(restored) == rows(any_store)
    with closing(sqlite3.connect(kept)) as file:
        found = file.execute("SELECT version_num, active FROM alembic_version, users").fetchall()
    assert found == [(REVISION, 1)]


@pytest.mark.parametrize("failure", ["op.execute('nonsense')", "1 / 0"])
def test_a_failed_migration_changes_nothing(any_store, database_url, release, tmp_path, failure):
    fill(any_store)
    before = rows(any_store)
    release(failure)
    with pytest.raises(ConflictError, match="as it was"), Store(database_url, "bench-1", tmp_path):
        pass
    assert rows(any_store) == before
    assert not inspect(any_store.database.engine).has_table("novelty")


def test_no_migration_under_a_station_or_without_a_backup(
    any_store, database_url, release, tmp_path
):
    release()
    other = Store(database_url, "bench-2", tmp_path)
    with any_store.claimed(), pytest.raises(ConflictError, match="is running on it"), other:
        pass
    (tmp_path / "backups").write_text("in the way")
    with pytest.raises(FileExistsError), other:
        pass
    assert _schema.known_revision(any_store.database) == REVISION


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", "newer release"),
        ("UPDATE alembic_version SET version_num = '0000abc'", "newer release"),
        ("INSERT INTO alembic_version VALUES ('branch')", "newer release"),
        ("DELETE FROM alembic_version", "another program"),
        ("DROP TABLE alembic_version", "another program"),
        ("DROP TABLE journal", "another program"),
    ],
)
def test_a_strange_file_is_refused_byte_for_byte(store, tmp_path, mode, change, refusal):
    store.database.close()
    with closing(sqlite3.connect(store.database.file)) as file:
        file.executescript(f"PRAGMA journal_mode = {mode}; {change}")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=refusal), Store("sqlite:///station.db", "b", tmp_path):
        pass
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_another_programs_postgresql_is_refused(postgres):
    store = Store(postgres.new_database(), "bench-1")
    with store.database.writing() as connection:
        connection.exec_driver_sql("CREATE TABLE invoices (n INTEGER)")
    with pytest.raises(InputError, match="another program"), store:
        pass
    with closing(store.database):
        assert inspect(store.database.engine).get_table_names() == ["invoices"]
