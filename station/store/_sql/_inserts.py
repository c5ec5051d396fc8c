"""Inserts that SQLite and PostgreSQL each spell in their own way."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError


def upsert(connection: Connection, table: Table, row: Mapping[str, Any], **changes: Any) -> None:
    """Insert the row with these changes. If its key is taken, make only the changes."""
    insert = (
        sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)
    )
    insert = insert.values({**row, **changes})
    if changes:
        key = list(table.primary_key)
        connection.execute(insert.on_conflict_do_update(index_elements=key, set_=changes))
    else:
        connection.execute(insert.on_conflict_do_nothing())


def insert_all(connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """Insert whole rows through the driver, since SQLAlchemy's work takes longer than SQL's.

    The values must be of plain types, because nothing converts them.
    """
    names = ", ".join(f'"{column.name}"' for column in table.c)
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.c))
        data = [tuple(row) for row in rows]
        if data:
            connection.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({marks})", data)
        return
    statement = f"COPY {table.name} ({names}) FROM STDIN"
    driver = connection.dialect.loaded_dbapi
    server: Any = connection.connection.driver_connection
    try:
        with server.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
    except driver.Error as error:
        if server.closed:
            connection.invalidate()
        raise DBAPIError.instance(statement, None, error, driver.Error) from error
