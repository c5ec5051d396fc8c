"""Lets only one process be a given station."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError

from station.model import ConflictError, say
from station.store._database import Database

# Every station on a PostgreSQL database shares this lock, and a migration needs it alone.
_IN_USE = 0x6761756766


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
def claimed_alone(database: Database, station: str) -> Iterator[None]:
    """As `claimed`, where no station of any name may be running on the database."""
    with ExitStack() as stack:
        try:
            stack.enter_context(claimed(database, station) if database.file else _unused(database))
        except ConflictError:
            raise ConflictError(
                say(
                    "upgrade_while_running",
                    "The database needs an upgrade, and a station is running on it. Stop it first.",
                )
            ) from None
        yield


@contextmanager
def _unused(database: Database) -> Iterator[None]:
    with database.reading() as connection:
        if not connection.scalar(select(func.pg_try_advisory_xact_lock(_IN_USE))):
            raise _running(str(database.url.database))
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
            connection.execute(select(func.pg_advisory_lock_shared(_IN_USE)))
        yield
    finally:
        with suppress(SQLAlchemyError):
            connection.execute(select(func.pg_advisory_unlock_all()))
        connection.close()


def _running(station: str) -> ConflictError:
    return ConflictError(
        say(
            "already_running",
            "Another process is running the bench {station}. Stop it first.",
            station=station,
        )
    )
