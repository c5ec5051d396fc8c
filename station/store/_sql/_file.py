"""A SQLite database's files: private, written in turns, and watched for other programs' work."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from station.model import UnavailableError, say

SQLITE_HEADER = b"SQLite format 3\0"
# The endings of the files that SQLite keeps beside a database, and of our two locks.
SQLITES_OWN, LOCKS = ("-wal", "-shm", "-journal"), ("-lock", "-turn")
_ASK_AGAIN_S = 0.001

_Stamp = tuple[int, int] | None


def make_private(path: Path) -> None:
    """Make the file if it is missing. Under sudo it is its folder's owner's, as the service is."""
    with suppress(OSError):  # Whoever opens it next says what is wrong with the place.
        os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        if sys.platform != "win32" and os.geteuid() == 0:
            folder = path.parent.stat()
            os.chown(path, folder.st_uid, folder.st_gid)


class DatabaseFile:
    """SQLite goes on writing to a file that has been deleted or renamed, and reports nothing."""

    def __init__(self, path: Path) -> None:
        self._path, self._log = path, Path(f"{path}-wal")
        self._turn = FileLock(f"{path}-turn", mode=0o600)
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
            self.was_touched |= self._stamps() != self._left_as
            try:
                yield
            finally:
                self._left_as = self._stamps()

    def close(self) -> None:
        self._opened = {}

    def _watch(self, path: Path) -> None:
        with suppress(OSError):
            self._opened[path] = path.stat()

    def _stamps(self) -> tuple[_Stamp, ...]:
        # Windows lets nobody copy over an open file, and is late in noting the time of a write.
        return () if sys.platform == "win32" else (_stamp(self._path), _stamp(self._log))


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
