"""Empty tables to replay entries into. They spill to disk, so that memory stays flat."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.schema import CreateIndex, CreateTable

from station.store._sql._database import in_bulk
from station.store._sql._tables import metadata, records


@contextmanager
def scratch_tables(indexes: Collection[str] | None = None) -> Iterator[Connection]:
    """If `indexes` are named, `records` has no others."""
    others = {str(each.name) for each in records.indexes if indexes and each.name not in indexes}
    with _engine().connect() as connection, in_bulk(connection):
        connection.exec_driver_sql("BEGIN")
        for name, statement in _definitions().items():
            if name not in others:
                connection.exec_driver_sql(statement)
        yield connection


@cache
def _engine() -> Engine:
    """One for all, which keeps its compiled statements. SQLite deletes a nameless file itself."""
    return create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect("", isolation_level=None, check_same_thread=False),
        poolclass=NullPool,
        hide_parameters=True,
    )


@cache
def _definitions() -> dict[str, str]:
    found = {}
    for table in metadata.sorted_tables:
        found[table.name] = str(CreateTable(table).compile(_engine()))
        for index in table.indexes:
            found[str(index.name)] = str(CreateIndex(index).compile(_engine()))
    return found
