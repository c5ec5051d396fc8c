"""Named numbers that are no part of the journal, such as how far a link has sent it."""

from sqlalchemy import Connection, select

from station.store._sql._inserts import upsert
from station.store._sql._tables import cursors


def read_cursor(connection: Connection, name: str) -> int:
    """0 if it was never set."""
    return connection.scalar(select(cursors.c.seq).where(cursors.c.name == name)) or 0


def set_cursor(connection: Connection, name: str, seq: int) -> None:
    upsert(connection, cursors, {"name": name}, seq=seq)
