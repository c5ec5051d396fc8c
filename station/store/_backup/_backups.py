"""Backups: one SQLite file, whatever the database, which counts only once it is verified."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count, islice
from pathlib import Path

from sqlalchemy import Connection, select
from sqlalchemy.exc import DBAPIError

from station.model import ConflictError, InputError, Message, StationError, now, say
from station.store._backup._copying import (
    advance_sequences,
    copy_database,
    copy_rows,
    drafted,
    put_in_place,
)
from station.store._backup._later import copy_later_entries, heads_in
from station.store._journal._chain import Journal
from station.store._journal._damage import Damage
from station.store._journal._known_head import KnownHead
from station.store._journal._verification import verify
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._sql._claim import claimed_alone
from station.store._sql._database import Database
from station.store._sql._file import LOCKS, SQLITES_OWN
from station.store._sql._schema import as_it_is, is_outdated, known_revision, migrate, migrating
from station.store._sql._tables import REVISION, cursors, journal, metadata, users

_log = logging.getLogger(__name__)
_RESTORED = ("restored at", "restored up to")
_REMIND_FOR = timedelta(days=14)
_MOST_FINDINGS = 20
_THIS_PC = ("localhost", "127.0.0.1", "::1")


@dataclass
class BackupStatus:
    """When the last good backup was `made`, and the later entries last `copied`."""

    made: datetime | None = None
    copied: datetime | None = None
    problem: Message | None = None
    failures: int = 0


class Backups:
    """Its `status` is kept by the schedule, in the process that has that."""

    def __init__(self, log: Journal, damage: Damage, folder: Path) -> None:
        self._journal, self._database, self._damage = log, log.database, damage
        self.folder, self.status = folder, BackupStatus()

    @property
    def shares_the_disk(self) -> bool:
        """With the database. Two partitions of one disk cannot be told from two disks."""
        file, known = self._database.file, self._journal.known
        host = self._database.url.host or "localhost"
        if not file and known and host in _THIS_PC:
            file = known.path  # A server on this PC is taken to use the station's own disk.
        with suppress(OSError):
            return file is not None and file.stat().st_dev == self.folder.stat().st_dev
        return file is not None

    def known_head(self, station: str | None = None) -> KnownHead:
        """How far the backups go. It is there even if the station's own folder is lost."""
        return KnownHead(self.folder / f"{station or self._journal.station}.head")

    def write(
        self, path: Path, advance: Callable[[], None] = lambda: None, *, keep_damaged: bool = False
    ) -> list[str]:
        """Write a backup, whole or not at all. Gives what is wrong with it, if it does not count.

        One that is damaged may be kept for a salvage, with ".damaged" after its name.
        """
        self._journal.require_whole()
        revision = self.require_data()
        self._require_free(path)
        with drafted(path) as draft, self._database.errors_explained():
            copy_database(self._database, draft)
            # An older format is only about to be migrated, and `restore` checks it afterwards.
            findings = _findings(draft, advance) if revision == REVISION else []
            if not findings:
                put_in_place(draft, path)
            elif keep_damaged:
                put_in_place(draft, _free(Path(f"{path}.damaged")))
        return findings

    def copy_later_entries(self, backup: Path) -> None:
        """Copy what has been entered since that backup into a file beside it."""
        self._journal.require_whole()
        with self._database.snapshot() as connection:
            try:
                findings = copy_later_entries(connection, backup)
            except DBAPIError as error:  # Of the database or of the copy: the audit tells which.
                problem = say(
                    "backup_failed", "It could not be written ({detail}).", detail=error.orig
                )
                raise ConflictError(problem) from error
        self._damage.report(findings)
        own = [head for head in heads_in(backup) if head.station == self._journal.station]
        for head in own:
            self.known_head().advance(head)

    def is_ours(self, backup: Path) -> bool:
        """Whether the journal goes on from where that backup ends."""
        with suppress(DBAPIError):
            return all(self._journal.holds(str(head)) for head in heads_in(backup))
        return False

    def bring_up_to_date(self) -> None:
        """Make the tables, or migrate older ones after a backup of them."""
        outdated = is_outdated(self._database)
        if outdated is None:
            migrate(self._database)
        elif outdated:
            with claimed_alone(self._database, self._journal.station):
                self._migrate()

    def require_data(self) -> str:
        """Gives the database's format."""
        revision = known_revision(self._database)
        if revision is None:
            raise InputError(say("nothing_to_back_up", "The database is empty. Check its url."))
        return revision

    def require_empty(self) -> None:
        if known_revision(self._database) is not None:
            with self._database.reading() as connection:
                _require_empty(connection)

    def restored_lately(self) -> datetime | None:
        """The time of the backup's last entry, if one was restored in the last two weeks."""
        rows = self._database.rows(select(cursors).where(cursors.c.name.in_(_RESTORED)))
        moments = {row.name: moment_of(row.seq) for row in rows}
        at, end = map(moments.get, _RESTORED)
        return end.astimezone() if at and end and now() - at < _REMIND_FOR else None

    def note_restore(self, ends: datetime | None) -> None:
        with self._database.writing() as connection:
            _note_restore(connection, ends)

    def fill_from(self, source: Database, ends: datetime | None) -> None:
        """Copy a database of today's format into this empty one, in one transaction."""
        with source.snapshot() as backup, migrating(self._database) as target:
            if not self._database.file:
                target.exec_driver_sql(f"LOCK TABLE {journal.name} IN EXCLUSIVE MODE")
            _require_empty(target)
            for table in reversed(metadata.sorted_tables):
                if table is not journal:
                    target.execute(table.delete())
            copy_rows(metadata.sorted_tables, backup, target)
            _note_restore(target, ends)
            if not self._database.file:
                advance_sequences(target)

    def _migrate(self) -> None:
        if not is_outdated(self._database):  # Another process was quicker.
            return
        name = f"{self._journal.station}-format-{known_revision(self._database)}.db"
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        kept = _free(self.folder / name)
        self.write(kept)
        try:
            migrate(self._database)
        except Exception as error:  # A revision is code, and can fail in any way.
            if kept.name != name:  # Or a service that keeps trying would fill the disk.
                kept.unlink()
            cause = error.__cause__ if isinstance(error, StationError) else error
            problem = say(
                "migration_failed",
                "The database could not be upgraded ({detail}) and is as it was. Fix the cause, "
                "or go back to the earlier release.",
                detail=str(cause or error).partition("\n")[0],
            )
            raise ConflictError(problem) from error
        _log.warning("The database was upgraded. Its earlier format is kept in %s", kept)

    def _require_free(self, path: Path) -> None:
        file = self._database.file
        companions = {Path(f"{file}{ending}") for ending in (*SQLITES_OWN, *LOCKS)}
        if path.exists() or path.resolve() in companions:
            problem = say(
                "not_replaceable",
                "A backup replaces nothing. Choose a new name, or give a folder for a dated one.",
            )
            raise InputError(problem.at(str(path)))


def _note_restore(connection: Connection, ends: datetime | None) -> None:
    connection.execute(cursors.delete().where(cursors.c.name.in_(_RESTORED)))
    if ends:
        for name, moment in zip(_RESTORED, (now(), ends), strict=True):
            connection.execute(cursors.insert(), {"name": name, "seq": milliseconds(moment)})


def _findings(draft: Path, advance: Callable[[], None]) -> list[str]:
    with as_it_is(draft) as connection:
        return list(islice(verify(connection, advance, lambda _: (), {}), _MOST_FINDINGS))


def _free(path: Path) -> Path:
    numbered = (path.with_name(f"{path.stem}-{number}{path.suffix}") for number in count(2))
    return next(each for each in numbered if not each.exists()) if path.exists() else path


def _require_empty(connection: Connection) -> None:
    if not any(connection.scalar(select(1).select_from(t).limit(1)) for t in (journal, users)):
        return
    if connection.dialect.name == "sqlite":
        problem = say(
            "not_empty",
            "The station's database is not empty, and a restore overwrites nothing. "
            "Give --set-aside, or name a new database in the settings.",
        )
    else:
        problem = say(
            "not_empty.postgresql",
            "The station's database is not empty, and nothing is overwritten. Make a new "
            "PostgreSQL database, name it in the settings, and run this again.",
        )
    raise ConflictError(problem)
