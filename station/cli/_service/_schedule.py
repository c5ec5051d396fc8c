"""Backups at intervals, on a thread of their own."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Event, Thread

from station.model import BackupSettings, StationError
from station.store import Store, is_backup

_log = logging.getLogger(__name__)
_STAMP = "%Y%m%dT%H%M%S%z"
_LOOK_S, _RETRY_S, _PATIENCE_S = 60, 600, 5


@contextmanager
def backing_up(store: Store, settings: BackupSettings | None) -> Iterator[None]:
    if settings is None:
        yield
        return
    stopping = Event()
    work = Schedule(store, settings).follow
    thread = Thread(target=work, args=(stopping,), name="backup", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(_PATIENCE_S)  # An unfinished backup's file is deleted at the next start.


class Schedule:
    """Finds the last backup by the files' names, so a missed one is due at the next start."""

    def __init__(self, store: Store, settings: BackupSettings) -> None:
        self._store, self._backups, self._keep = store, store.backups, settings.keep
        self._interval = timedelta(hours=settings.every_hours)
        self._name = re.compile(rf"{re.escape(store.station)}-(\d{{8}}T\d{{6}}Z)\.db(\.\w+\.part)?")

    def follow(self, stopping: Event) -> None:
        pause = 0.0
        while not stopping.wait(pause):
            pause = min(_LOOK_S if self.attend() else _RETRY_S, self._interval.total_seconds())

    def attend(self) -> bool:
        """Make a backup if one is due. False if that failed."""
        try:
            self._back_up_if_due(self._store.clock().astimezone(UTC).replace(microsecond=0))
        except Exception as error:
            self._backups.failures += 1
            expected = isinstance(error, StationError | OSError)
            _log.error("The backup failed: %s", error, exc_info=not expected)
            return False
        return True

    def _back_up_if_due(self, moment: datetime) -> None:
        self._backups.folder.mkdir(0o700, parents=True, exist_ok=True)
        # Ignore a backup that a wrong clock dated in the future: it would delay or displace others.
        earlier = sorted(found for found in self._found() if found[0] <= moment)
        self._backups.newest = earlier[-1][0] if earlier else None
        if earlier and moment - earlier[-1][0] < self._interval:
            return
        path = self._backups.folder / f"{self._store.station}-{moment:%Y%m%dT%H%M%SZ}.db"
        self._backups.write(path)
        self._backups.newest = moment
        _log.info("Wrote the backup %s", path)
        for _, old in earlier[::-1][self._keep - 1 :]:
            old.unlink()

    def _found(self) -> Iterator[tuple[datetime, Path]]:
        for path in self._backups.folder.iterdir():
            match = self._name.fullmatch(path.name)
            if match and match[2]:  # An unfinished backup.
                path.unlink()
            elif match and is_backup(path):
                with suppress(ValueError):
                    yield datetime.strptime(match[1], _STAMP).astimezone(UTC), path
