"""Many rows at once, past SQLAlchemy's work on each, which would take longer than storing them."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Table
from sqlalchemy.exc import DBAPIError


def insert_all(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """The values are plain ones, which either driver takes as they are."""
    names = ", ".join(f'"{name}"' for name in columns)
    if connection.dialect.name == "sqlite":
        gaps = ", ".join("?" * len(columns))
        if every := list(map(tuple, rows)):
            connection.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({gaps})", every)
        return
    statement, driver = f"COPY {table.name} ({names}) FROM STDIN", connection.dialect.loaded_dbapi
    server: Any = connection.connection.driver_connection
    try:
        with server.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
    except driver.Error as error:
        if server.closed:
            connection.invalidate()
        raise DBAPIError.instance(statement, None, error, driver.Error) from error
