"""Copies a database of either kind into one SQLite file, and back."""

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, func, select

from station.store._sql._database import Database
from station.store._sql._inserts import insert_all
from station.store._sql._schema import as_it_is, revision_of, upgrade
from station.store._sql._tables import metadata, sessions

# For the four bytes that SQLite's header has for the application.
_MARK = b"GSbk"
_BATCH = 500


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """Gives a temporary file beside the path, which only its owner can read."""
    try:
        handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    os.close(handle)
    try:
        yield Path(name)
    finally:
        for ending in ("", "-journal"):
            Path(name + ending).unlink(missing_ok=True)


def put_in_place(draft: Path, path: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    draft.replace(path)
    if sys.platform != "win32":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def copy_database(database: Database, draft: Path) -> None:
    """One moment of it, in its present format, without the sessions."""
    if database.file:
        copy_file(database.file, draft)
    else:
        _copy_server(database, draft)
    with as_it_is(draft) as connection:
        connection.exec_driver_sql("PRAGMA secure_delete = ON")
        connection.execute(sessions.delete())
        connection.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_MARK)}")


def copy_file(source: Path, draft: Path) -> None:
    with as_it_is(source) as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(draft),))


def _copy_server(database: Database, draft: Path) -> None:
    """Copy a PostgreSQL database to SQLite in its own format, which may be older than ours."""
    with database.snapshot() as source, as_it_is(draft) as target:
        target.exec_driver_sql("BEGIN")
        upgrade(target, str(revision_of(source)))
        found = MetaData()
        found.reflect(target, only=lambda name, _: name != "alembic_version")
        copy_rows(found.sorted_tables, source, target)
        target.commit()


def copy_rows(tables: Iterable[Table], source: Connection, target: Connection) -> None:
    for table in tables:
        if table.name == sessions.name:
            continue
        with source.execute(select(table).execution_options(yield_per=_BATCH)) as result:
            for rows in result.partitions(_BATCH):
                insert_all(target, table, rows)


def advance_sequences(connection: Connection) -> None:
    for table in metadata.sorted_tables:
        column = table.autoincrement_column
        if column is not None:
            sequence = func.pg_get_serial_sequence(table.name, column.name)
            following = func.coalesce(func.max(column), 0) + 1
            connection.execute(select(func.setval(sequence, following, False)))
