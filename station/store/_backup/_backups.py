"""Backups: one SQLite file, whatever the database."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, func, select

from station.model import ConflictError, InputError, StationError, now, say
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._sql._bulk import insert_all
from station.store._sql._claim import claimed_alone
from station.store._sql._database import Database
from station.store._sql._schema import (
    as_it_is,
    is_outdated,
    known_revision,
    migrate,
    migrating,
    revision_of,
    upgrade,
)
from station.store._sql._tables import cursors, journal, metadata, sessions, users

_log = logging.getLogger(__name__)
# SQLite's header has four bytes for the application, at 68. At 18 it has 2 for a live WAL file.
_MARK = b"GSbk"
_BATCH = 500
_RESTORED = ("restored at", "restored up to")
_REMIND_FOR = timedelta(days=14)


class Backups:
    """`newest` and `failures` are kept by the schedule, if there is one."""

    def __init__(self, database: Database, station: str, folder: Path) -> None:
        self._database, self._station = database, station
        self.folder = folder
        self.newest: datetime | None = None
        self.failures = 0

    def write(self, path: Path) -> None:
        """Write a snapshot of the database in its present format, whole or not at all."""
        database = self._database
        if known_revision(database) is None:
            raise InputError(say("nothing_to_back_up", "The database is empty. Check its url."))
        self._require_replaceable(path)
        with _drafted(path) as draft, database.errors_explained():
            if database.file:
                _copy_file(database.file, draft)
            else:
                _copy_server(database, draft)
            _finish(draft)

    def bring_up_to_date(self) -> None:
        """Make the tables, or migrate older ones after a backup of them."""
        outdated = is_outdated(self._database)
        if outdated is None:
            migrate(self._database)
        elif outdated:
            with claimed_alone(self._database, self._station):
                self._migrate()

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

    def fill_from(self, source: Database, ends: datetime | None) -> None:
        """Copy a database of today's format into this empty one, in one transaction."""
        with source.snapshot() as backup, migrating(self._database) as target:
            if not self._database.file:
                target.exec_driver_sql(f"LOCK TABLE {journal.name} IN EXCLUSIVE MODE")
            _require_empty(target)
            for table in reversed(metadata.sorted_tables):
                if table is not journal:
                    target.execute(table.delete())
            _copy_rows(metadata.sorted_tables, backup, target)
            target.execute(cursors.delete().where(cursors.c.name.in_(_RESTORED)))
            if ends:
                for name, moment in zip(_RESTORED, (now(), ends), strict=True):
                    target.execute(cursors.insert(), {"name": name, "seq": milliseconds(moment)})
            if not self._database.file:
                _advance_sequences(target)

    def _migrate(self) -> None:
        if not is_outdated(self._database):  # Another process was quicker.
            return
        kept = self.folder / f"{self._station}-format-{known_revision(self._database)}.db"
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        self.write(kept)
        try:
            migrate(self._database)
        except Exception as error:  # A revision is code, and can fail in any way.
            cause = error.__cause__ if isinstance(error, StationError) else error
            problem = say(
                "migration_failed",
                "The database could not be upgraded ({detail}) and is as it was. Fix the cause, "
                "or go back to the earlier release.",
                detail=str(cause or error).partition("\n")[0],
            )
            raise ConflictError(problem) from error
        _log.warning("The database was upgraded. Its earlier format is kept in %s", kept)

    def _require_replaceable(self, path: Path) -> None:
        # The live files must not even be opened: closing one would drop SQLite's locks on it.
        file = self._database.file
        endings = ("", "-wal", "-shm", "-journal", "-lock")
        is_live = file and path.resolve() in {Path(f"{file}{ending}") for ending in endings}
        if is_live or (path.exists() and not is_backup(path)):
            problem = say("not_replaceable", "This is not a backup to replace. Choose a new name.")
            raise InputError(problem.at(str(path)))


def is_backup(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and header[68:] == _MARK and header[18] == 1


def unpack(backup: Path, into: Database) -> None:
    """Make a working copy in today's format. The backup is only read."""
    no_backup = say("no_backup", "There is no backup here. Check the path.")
    if not (backup.is_file() and backup.stat().st_size):
        raise InputError(no_backup)
    with into.errors_explained():
        _copy_file(backup, Path(str(into.file)))
    outdated = is_outdated(into)
    if outdated is None:
        raise InputError(no_backup)
    if outdated:
        migrate(into)


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    """Give a temporary file that only its owner can read; then sync it and rename it to `path`."""
    try:
        handle, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    os.close(handle)
    draft = Path(name)
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)
        Path(f"{draft}-journal").unlink(missing_ok=True)


def _sync_folder(folder: Path) -> None:
    if sys.platform != "win32":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _copy_file(source: Path, draft: Path) -> None:
    with as_it_is(source) as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(draft),))


def _copy_server(database: Database, draft: Path) -> None:
    """Copy a PostgreSQL database to SQLite in its own format, which may be older than ours."""
    with database.snapshot() as source, as_it_is(draft) as target:
        target.exec_driver_sql("BEGIN")
        upgrade(target, str(revision_of(source)))
        found = MetaData()
        found.reflect(target, only=lambda name, _: name != "alembic_version")
        _copy_rows(found.sorted_tables, source, target)
        target.commit()


def _finish(draft: Path) -> None:
    with as_it_is(draft) as connection:
        connection.exec_driver_sql("PRAGMA secure_delete = ON")
        connection.execute(sessions.delete())
        connection.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_MARK)}")


def _copy_rows(tables: Iterable[Table], source: Connection, target: Connection) -> None:
    for table in tables:
        if table.name == sessions.name:
            continue
        with source.execute(select(table).execution_options(yield_per=_BATCH)) as result:
            for rows in result.partitions(_BATCH):
                insert_all(target, table, table.c.keys(), rows)


def _advance_sequences(connection: Connection) -> None:
    for table in metadata.sorted_tables:
        column = table.autoincrement_column
        if column is not None:
            sequence = func.pg_get_serial_sequence(table.name, column.name)
            following = func.coalesce(func.max(column), 0) + 1
            connection.execute(select(func.setval(sequence, following, False)))


def _require_empty(connection: Connection) -> None:
    if any(connection.scalar(select(1).select_from(t).limit(1)) for t in (journal, users)):
        raise ConflictError(
            say(
                "not_empty",
                "The station's database is not empty, and a restore overwrites nothing. "
                "Name a new database in the settings.",
            )
        )
