"""Keeps the backup folder: a verified backup when one is due, the entries since, the settings."""

import logging
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from station.model import ConflictError, Message, StationError, say
from station.settings import Station
from station.store import DamagedError, DatedBackup, Store, backups_in, surplus

_log = logging.getLogger(__name__)
# Backups must never fill the disk that the bench writes to.
_SPARE_BYTES = 200 * 2**20


class BackupKeeper:
    """It goes by the files, so a backup that was missed is due at the next start."""

    def __init__(self, station: Station, store: Store) -> None:
        self._station, self._store = station, store
        self._backups, self._status = store.backups, store.backups.status
        self._keep = station.settings.backup.keep
        self.interval = timedelta(hours=station.settings.backup.every_hours)
        self._newest: DatedBackup | None = None
        # The later entries could not be copied, which a new backup may put right.
        self._has_a_gap = False

    def back_up_if_due(self, advance: Callable[[], None] = lambda: None) -> bool:
        """False if one was due and failed."""
        with self._failure_noted():
            self._store.journal.require_whole()
            self._backups.folder.mkdir(0o700, parents=True, exist_ok=True)
            new = DatedBackup.named(self._backups.folder, self._store.station, self._store.clock())
            self._newest = next(self._good_ones(new), None)
            self._status.made = self._newest.moment if self._newest else None
            self._copy_settings()
            is_due = not self._newest or new.moment - self._newest.moment >= self.interval
            is_due |= self._has_a_gap
            # After a restore, a sound backup is what shows that the damage is gone.
            if (is_due or self._store.damage.open(self._store.station)) and not new.path.exists():
                self._back_up(new, advance)
            self._status.problem = None
            return True
        return False

    def copy_later_entries(self) -> None:
        with self._failure_noted():
            if self._newest:
                began = self._store.clock()
                self._has_a_gap = True
                self._backups.copy_later_entries(self._newest.path)
                self._status.copied, self._has_a_gap = began, False

    def _back_up(self, new: DatedBackup, advance: Callable[[], None]) -> None:
        earlier = list(self._good_ones(new))[::-1]
        for pattern in ("*Z.db.*.part", "*Z.later.*.part", "*Z.db.damaged"):
            for leftover in self._backups.folder.glob(f"{new.station}-????????T{pattern}"):
                leftover.unlink()
        self._make_room(earlier)
        try:
            findings = self._backups.write(new.path, advance, keep_damaged=not earlier)
        except DamagedError as error:
            findings = [error.message.words["detail"]]
        if findings:
            self._store.damage.report(findings)
            raise ConflictError(say("backup_damaged", "The copy is damaged, and does not count."))
        _log.info("Wrote the backup %s", new.path)
        # So that the one before can stand in for this one, with nothing missing.
        self.copy_later_entries()
        self._newest, self._status.made = new, new.moment
        self._store.damage.report_whole()
        self.copy_later_entries()
        for old in surplus([*earlier, new], self._keep):
            old.delete()

    def _good_ones(self, new: DatedBackup) -> Iterator[DatedBackup]:
        """Newest first. Another journal's, or one that a wrong clock dated ahead, is left alone."""
        for backup in reversed(backups_in(self._backups.folder)):
            is_past = backup.station == new.station and backup.moment <= new.moment
            if is_past and self._backups.is_ours(backup.path):
                yield backup

    def _make_room(self, earlier: list[DatedBackup]) -> None:
        """Delete the oldest backups until a new one fits. The newest is never deleted."""
        sized = self._store.database.file or (earlier[-1].path if earlier else None)
        needed = _SPARE_BYTES + (sized.stat().st_size if sized else 0)
        short = needed - shutil.disk_usage(self._backups.folder).free
        if short > sum(each.path.stat().st_size for each in earlier[:-1]):
            problem = say("backup_no_room", "Its disk has no room for another backup.")
            raise ConflictError(problem.at(str(self._backups.folder)))
        while short > 0:
            oldest = earlier.pop(0)
            short -= oldest.path.stat().st_size
            _log.warning("The disk is nearly full, so the backup %s is removed", oldest.path)
            oldest.delete()

    def _copy_settings(self) -> None:
        """A bench whose disk is gone needs these as much as its records."""
        folder = self._station.settings_copy(self._store.station)
        for file in self._station.own_files():
            copy, content = folder / file.relative_to(self._station.folder), file.read_bytes()
            if not (copy.exists() and copy.read_bytes() == content):
                folder.mkdir(0o700, exist_ok=True)
                copy.parent.mkdir(0o700, parents=True, exist_ok=True)
                copy.touch(0o600)
                copy.write_bytes(content)

    @contextmanager
    def _failure_noted(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._status.failures += 1
            self._status.problem = _problem(error)
            is_expected = isinstance(error, StationError | OSError)
            _log.error("The backup failed: %s", error, exc_info=not is_expected)


def _problem(error: Exception) -> Message:
    if isinstance(error, StationError):
        return error.message
    return say("backup_failed", "It could not be written ({detail}).", detail=error)
