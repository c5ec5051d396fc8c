"""Lets only one process be a given station."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError

from station.model import ConflictError, say
from station.store._database import Database


@contextmanager
def claimed(database: Database, station: str) -> Iterator[None]:
    """Held until the block ends or the process dies."""
    if database.file:
        with exclusive_file(database.file.with_name(f"{database.file.name}-lock"), station):
            yield
    else:
        with _advisory_lock(database, station):
            yield


@contextmanager
def exclusive_file(path: Path, station: str) -> Iterator[None]:
    lock = FileLock(path, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise _running(station) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _advisory_lock(database: Database, station: str) -> Iterator[None]:
    key = int.from_bytes(hashlib.sha256(station.encode()).digest()[:8], signed=True)
    with database.errors_explained():
        connection = database.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
    try:
        with database.errors_explained():
            if not connection.scalar(select(func.pg_try_advisory_lock(key))):
                raise _running(station)
        yield
    finally:
        with suppress(SQLAlchemyError):
            connection.execute(select(func.pg_advisory_unlock(key)))
        connection.close()


def _running(station: str) -> ConflictError:
    return ConflictError(
        say(
            "already_running",
            "Another process is running the bench {station}. Stop it first.",
            station=station,
        )
    )
