"""What PostgreSQL, SQLite and the file system really do."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import psycopg
import pytest
from sqlalchemy import create_engine

from station.model import ConflictError, UnavailableError
from station.store import Store, exclusive_file
from station.store._sql._database import Database, parse_url
from station.store._sql._schema import sqlite_uri
from tests.support import examples
from tests.support.postgres import Postgres
from tests.support.processes import wait_for

posix = pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX paths and rights")


def test_the_urls_options_stand_beside_ours(postgres):
    url = postgres.new_database()
    with psycopg.connect(url, autocommit=True) as other:
        other.execute("CREATE SCHEMA gauging")
        with Store(f"{url}?options=-c%20search_path%3Dgauging", "bench-1"):
            found = other.execute("SELECT schemaname FROM pg_tables WHERE tablename = 'journal'")
            assert found.fetchall() == [("gauging",)]


def test_sqlite_waits_for_the_disk_at_each_commit(tmp_path, monkeypatch):
    monkeypatch.setattr("station.store._sql._database.create_engine", create_engine)
    url = parse_url("sqlite:///station.db", tmp_path)
    with closing(Database(url)) as ours, ours.writing() as session:
        assert session.exec_driver_sql("PRAGMA synchronous").scalar() == 2  # FULL


def test_the_server_looks_out_for_a_dead_client(postgres):
    with closing(Database(parse_url(postgres.new_database()))) as ours, ours.reading() as session:
        assert session.exec_driver_sql("SHOW tcp_keepalives_idle").scalar() == "5"


def test_a_frozen_writer_loses_its_locks(postgres, monkeypatch):
    monkeypatch.setattr("station.store._sql._database.FROZEN_S", 0.2)
    url = postgres.new_database()

    def freeze(ours, other):
        with ours.writing() as session:
            session.exec_driver_sql("SELECT pg_advisory_xact_lock(7)")
            wait_for(lambda: other.execute("SELECT pg_try_advisory_lock(7)").fetchone()[0])

    with (
        closing(Database(parse_url(url))) as ours,
        psycopg.connect(url) as other,
        pytest.raises(UnavailableError),
    ):
        freeze(ours, other)


def test_a_stations_name_stays_its_own_when_the_server_restarts():
    def holders():
        with psycopg.connect(url) as other:
            return other.execute("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'").fetchall()

    with (
        Postgres() as server,
        Store(url := server.new_database(), "bench-1") as ours,
        ours.claimed(),
    ):
        server.stop(), server.start()
        wait_for(holders)
        with Store(url, "bench-1") as second, pytest.raises(ConflictError), second.claimed():
            pass


def test_a_station_whose_name_was_taken_meanwhile_stores_nothing(postgres):
    def is_refused():
        try:
            ours.documents.add([examples.recipe()], "test")
        except UnavailableError as error:
            return error.message.code == "already_running"

    url = postgres.new_database()
    with Store(url, "bench-1") as ours, ours.claimed():
        with psycopg.connect(url, autocommit=True) as other:
            other.execute(
                "SELECT pg_terminate_backend(pid), "
                "pg_advisory_lock((classid::bigint << 32) | objid::bigint) FROM pg_locks "
                "WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' "
                "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
            )
            wait_for(is_refused)
        wait_for(lambda: not is_refused())


@posix
def test_a_file_on_a_windows_share(tmp_path):
    assert sqlite_uri(PureWindowsPath("D:/a b/x.db")) == "file:///D:/a%20b/x.db"
    # Here two slashes lead to the root, so SQLite can open a share's kind of name.
    share = PureWindowsPath(f"/{tmp_path}/#1?.db")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(sqlite_uri(share), uri=True)) as connection:
        connection.execute("CREATE TABLE t (x)")
    assert (tmp_path / "#1?.db").exists()


@posix
def test_a_lock_file_is_anyones(tmp_path):
    before = os.umask(0o077)
    try:
        with exclusive_file(tmp_path / "lock", "bench-1"):
            assert (tmp_path / "lock").stat().st_mode & 0o777 == 0o666
    finally:
        os.umask(before)


@pytest.mark.parametrize(
    ("table", "where", "index"),
    [
        ("journal", "kind = %s", "journal_kind"),
        ("records", "kind = %s", "records_kind"),
        ("records", "outcome = %s", "_outcome"),
        ("records", "outcome IS NULL AND id || '' = %s", "_outcome"),
    ],
)
def test_the_lean_indexes_serve_what_is_rare(postgres, table, where, index):
    with psycopg.connect(postgres.new_database(migrated=True)) as connection:
        connection.execute("SET enable_seqscan = off")
        plan = connection.execute(f"EXPLAIN SELECT number FROM {table} WHERE {where}", ["rare"])
        assert index in str(plan.fetchall())
