"""Backups and the station's audit of itself, on a thread of their own."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from time import monotonic

from station.cli._service._keeper import BackupKeeper
from station.model import UnavailableError
from station.store import Store

_log = logging.getLogger(__name__)
_LOOK_S, _COPY_S, _ROUND_S, _RETRY_S, _PATIENCE_S = 1, 60, 60, 600, 3
# A long job rests this many times as long as it works, since the pages share its interpreter.
_REST, _BURST_S = 2, 0.1
# Between two rounds of the audit, or two tries of a backup, the disk rests for longer.
_DISK_REST = 10


class _StoppingError(BaseException):
    """Ends a backup that is under way. It passes the handlers that guard against bad entries."""


@contextmanager
def safeguarding(store: Store, keeper: BackupKeeper) -> Iterator[None]:
    schedule = _Schedule(store, keeper)
    thread = Thread(target=schedule.follow, name="backup", daemon=True)
    thread.start()
    try:
        yield
    finally:
        schedule.stopping.set()
        thread.join(_PATIENCE_S)  # An unfinished backup's file is deleted at the next start.


class _Schedule:
    def __init__(self, store: Store, keeper: BackupKeeper) -> None:
        self._store, self._keeper = store, keeper
        self.stopping = Event()
        self._backup_at = self._copy_at = self._round_at = self._rested_at = 0.0
        self._audited, self._round_began = 0, monotonic()

    def follow(self) -> None:
        with suppress(_StoppingError):
            while not self.stopping.wait(_LOOK_S):
                self._back_up()
                self._copy()
                self._audit()
        self._keeper.copy_later_entries()

    def _back_up(self) -> None:
        began = self._rested_at = monotonic()
        if began >= self._backup_at:
            is_sound = self._keeper.back_up_if_due(self._pace)
            pause = _COPY_S if is_sound else max(_RETRY_S, _DISK_REST * (monotonic() - began))
            self._backup_at = monotonic() + min(pause, self._keeper.interval.total_seconds())

    def _copy(self) -> None:
        if monotonic() >= self._copy_at:
            self._keeper.copy_later_entries()
            self._copy_at = monotonic() + _COPY_S

    def _audit(self) -> None:
        if monotonic() < self._round_at:
            return
        try:
            self._audited = self._store.damage.look_after(self._audited) or 0
        except UnavailableError:
            return
        except Exception:
            _log.exception("The audit of the journal had an error")
            self._audited = 0
        if not self._audited:
            took = monotonic() - self._round_began
            self._round_began = self._round_at = monotonic() + max(_ROUND_S, _DISK_REST * took)

    def _pace(self) -> None:
        """Called for each entry of a backup that is verified. New entries do not wait for that."""
        worked = monotonic() - self._rested_at
        if worked > _BURST_S:
            if self.stopping.wait(min(_LOOK_S, worked * _REST)):
                raise _StoppingError
            self._copy()
            self._rested_at = monotonic()
