"""A SQLite database's file: made for its owner alone, and watched in case it goes."""

import os
from contextlib import suppress
from pathlib import Path

from station.model import UnavailableError, say


class DatabaseFile:
    """SQLite goes on writing to a file that has been deleted or renamed, and reports nothing."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._opened: os.stat_result | None = None

    def open(self) -> None:
        """Call before each new connection. SQLite gives its -wal and -shm files the same mode."""
        if self._opened:
            self.require_same()
            return
        # SQLite then says what is wrong with the place, if anything is.
        with suppress(OSError):
            os.close(os.open(self._path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        with suppress(OSError):
            self._opened = self._path.stat()

    def require_same(self) -> None:
        with suppress(FileNotFoundError):
            if self._opened is None or os.path.samestat(self._opened, self._path.stat()):
                return
        problem = say(
            "store_unavailable.file_gone",
            "The database's file has been deleted, moved or replaced. Put it back, or stop the "
            "station and restore a backup.",
        )
        raise UnavailableError(problem.at(str(self._path)))

    def close(self) -> None:
        self._opened = None
