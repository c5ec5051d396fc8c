"""Inserts many rows through the driver, since SQLAlchemy's work on each takes longer than SQL's."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Table
from sqlalchemy.exc import DBAPIError


def insert_all(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Insert the rows. The values must be of plain types, because nothing converts them."""
    names = ", ".join(f'"{name}"' for name in columns)
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(columns))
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
