"""A SQLite database's files: private, written in turns, and watched for other programs' work."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from station.model import UnavailableError, say

SQLITE_HEADER = b"SQLite format 3\0"
# The endings of the files that SQLite keeps beside a database, and of those by which we share it.
SQLITES_OWN, LOCKS = ("-wal", "-shm", "-journal"), ("-lock", "-turn", "-seen")
_ASK_AGAIN_S = 0.001

_Stamp = tuple[int, int] | None


def make_private(path: Path) -> None:
    """Make the file if it is missing. Under sudo it is its folder's owner's, as the service is."""
    with suppress(OSError):  # Whoever opens it next says what is wrong with the place.
        os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        if sys.platform != "win32" and os.geteuid() == 0:
            folder = path.parent.stat()
            os.chown(path, folder.st_uid, folder.st_gid)


def has_lost_its_log(path: Path) -> bool:
    """SQLite makes the log before its index, and removes it after."""
    return Path(f"{path}-shm").exists() and not Path(f"{path}-wal").exists()


class DatabaseFile:
    """SQLite goes on writing to a file that has been deleted or renamed, and reports nothing."""

    def __init__(self, path: Path) -> None:
        self._path, self._log = path, Path(f"{path}-wal")
        self._turn = FileLock(f"{path}-turn", mode=0o600)
        # How the file was when one of our processes last changed it, by a checkpoint.
        self._seen = Path(f"{path}-seen")
        self._flaws: dict[_Stamp, str] = {}
        self._opened: dict[Path, os.stat_result] = {}
        self._left_as: tuple[_Stamp, ...] = ()
        # Whether another process has written to the files. Whoever checks them resets it.
        self.was_touched = True

    def open(self) -> None:
        """Call before each new connection. SQLite gives its -wal and -shm files the same mode."""
        self.require_same()
        if not self._opened:
            make_private(self._path)
            make_private(Path(self._turn.lock_file))
            self._watch(self._path)

    def connected(self) -> None:
        """Call after a read: from then on the log must stay, for as long as we are connected."""
        if self._log not in self._opened:
            self._watch(self._log)

    def require_same(self) -> None:
        for path, opened in list(self._opened.items()):
            with suppress(FileNotFoundError):
                if os.path.samestat(opened, path.stat()):
                    continue
            problem = say(
                "store_unavailable.file_gone",
                "The database's file has been deleted, moved or replaced. Put it back, or stop "
                "the station and run “gauge-station restore --set-aside”.",
            )
            raise UnavailableError(problem.at(str(path)))

    @contextmanager
    def turn(self, patience_s: float) -> Iterator[None]:
        """Lets one connection at a time write, and checkpoint as it commits.

        SQLite checkpoints after it has given up its own lock for writing. Up to 3.51.2 it can lose
        commits if another connection writes just then: sqlite.org/wal.html#walresetbug.
        """
        if not self._path.parent.is_dir():  # The lock would make it, and hide a mistyped path.
            raise cannot_be_used(f"there is no folder {self._path.parent}")
        with ExitStack() as stack:
            try:
                stack.enter_context(self._turn.acquire(patience_s, _ASK_AGAIN_S))
            except OSError as error:
                cause = "database is locked" if isinstance(error, Timeout) else str(error)
                raise cannot_be_used(cause) from error
            before = self._stamps()
            self.was_touched |= before != self._left_as
            if self._left_as and before[0] != self._left_as[0]:
                self._require_sound_if_changed_by_another(before[0])
            try:
                yield
            finally:
                self._left_as = self._stamps()
                if self._left_as[:1] != before[:1]:
                    make_private(self._seen)
                    with suppress(OSError):
                        self._seen.write_text(str(self._left_as[0]))

    def close(self) -> None:
        self._opened, self._left_as = {}, ()

    def _require_sound_if_changed_by_another(self, stamp: _Stamp) -> None:
        """Our connections remember pages and the schema, and would go on writing to a ruin."""
        self.require_same()
        with suppress(OSError):
            if self._seen.read_text() == str(stamp):
                return
        if stamp not in self._flaws:
            self._flaws = {stamp: _first_flaw(self._path)}
        if self._flaws[stamp] != "ok":
            raise damaged(" ".join(self._flaws[stamp].split()))

    def _watch(self, path: Path) -> None:
        with suppress(OSError):
            self._opened[path] = path.stat()

    def _stamps(self) -> tuple[_Stamp, ...]:
        # Windows lets nobody copy over an open file, and is late in noting the time of a write.
        return () if sys.platform == "win32" else (_stamp(self._path), _stamp(self._log))


def _first_flaw(path: Path) -> str:
    """It reads the whole file, and gives "ok" if there is none."""
    try:
        with closing(sqlite3.connect(path)) as connection:
            return str(connection.execute("PRAGMA quick_check(1)").fetchone()[0])
    except sqlite3.OperationalError as error:
        raise cannot_be_used(str(error)) from error
    except (sqlite3.Error, UnicodeDecodeError) as error:
        return str(error)


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def cannot_be_used(detail: str) -> UnavailableError:
    return UnavailableError(
        say(
            "store_unavailable.cannot_be_used",
            "The database cannot be used ({detail}). Check its disk and its connection.",
            detail=detail,
        )
    )


class DamagedError(UnavailableError):
    """The database's files are not what was written. Waiting will not help."""


def damaged(detail: str) -> DamagedError:
    return DamagedError(
        say(
            "store_unavailable.damaged",
            "The database is damaged ({detail}). Stop the station, and run “gauge-station restore "
            "--set-aside”.",
            detail=detail,
        )
    )


@contextmanager
def as_stored(what: str) -> Iterator[None]:
    """For turning rows into values. A flipped bit can give a column any content."""
    try:
        yield
    except ValueError as error:
        raise damaged(f"{what} cannot be read") from error
