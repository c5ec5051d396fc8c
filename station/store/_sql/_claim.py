"""Lets only one process be a given station."""

import hashlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Event, Thread

from filelock import FileLock, Timeout
from sqlalchemy import Connection, func, select
from sqlalchemy.exc import SQLAlchemyError

from station.model import ConflictError, StationError, UnavailableError, say
from station.store._sql._database import Database
from station.store._sql._file import make_private

# Every station on a PostgreSQL database shares this lock, and a migration needs it alone.
_IN_USE = 0x6761756766
_RENEWAL_S = 0.5


def claimed(database: Database, station: str) -> AbstractContextManager[None]:
    """Lock the station's name until the block ends or the process dies."""
    if database.file:
        lock = Path(f"{database.file}-lock")
        make_private(lock)
        return exclusive_file(lock, station, mode=0o600)
    return _advisory_lock(database, station)


@contextmanager
def claimed_alone(database: Database, station: str) -> Iterator[None]:
    """Lock the whole database. This is refused while a station of any name runs on it."""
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
def exclusive_file(path: Path, station: str, mode: int = 0o666) -> Iterator[None]:
    """Anyone's by default, so that a file left under sudo does not keep the service out."""
    try:
        lock = FileLock(path, timeout=0, mode=mode, thread_local=False).acquire()
    except Timeout:
        raise _running(station) from None
    with lock:
        yield


@contextmanager
def _advisory_lock(database: Database, station: str) -> Iterator[None]:
    claim = _Claim(database, station)
    ended = Event()

    def keep() -> None:
        while not ended.wait(_RENEWAL_S):
            claim.renew()

    claim.take()
    keeper = Thread(target=keep, name="claim", daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ended.set()
        keeper.join()
        claim.give_up()
        database.barred = None


class _Claim:
    """A lock lasts only as long as its session, so it is taken anew when the server is back."""

    def __init__(self, database: Database, station: str) -> None:
        self._database, self._station = database, station
        self._connection: Connection | None = None

    def take(self) -> None:
        key = int.from_bytes(hashlib.sha256(self._station.encode()).digest()[:8], signed=True)
        try:
            with self._database.errors_explained():
                self._connection = connection = self._database.engine.connect()
                connection.execution_options(isolation_level="AUTOCOMMIT")
                if not connection.scalar(select(func.pg_try_advisory_lock(key))):
                    raise _running(self._station)
                connection.execute(select(func.pg_advisory_lock_shared(_IN_USE)))
        except StationError:
            self.give_up()
            raise

    def renew(self) -> None:
        with suppress(SQLAlchemyError):
            if self._connection and self._connection.scalar(select(1)):
                return
        self.give_up()
        try:
            self.take()
            self._database.barred = None
        except ConflictError as taken:
            self._database.barred = taken.message
        except UnavailableError:
            pass

    def give_up(self) -> None:
        if self._connection:
            with suppress(SQLAlchemyError):
                self._connection.execute(select(func.pg_advisory_unlock_all()))
            self._connection.close()
        self._connection = None


def _running(station: str) -> ConflictError:
    return ConflictError(
        say(
            "already_running",
            "Another process is running the bench {station}. Stop it first.",
            station=station,
        )
    )
