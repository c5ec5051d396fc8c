"""Tells a database's format, and brings it to this release's."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from threading import Lock
from typing import TYPE_CHECKING
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, create_engine, func, inspect, select, text

from station.model import InputError, say
from station.runtime.resources import shipped
from station.store._projections._replay import replay
from station.store._sql._database import PATIENCE_S, Database, in_bulk
from station.store._sql._tables import REVISION, heads, journal

if TYPE_CHECKING:
    from alembic.config import Config

_MIGRATION_LOCK = 0x6761756765
# Alembic keeps its connection in a global, and backups and links have threads of their own.
_ALEMBIC = Lock()
_OUR_TABLES = {"alembic_version", heads.name, journal.name}
_FOREIGN = say(
    "database_foreign", "This database holds another program's tables. Name one of its own."
)


def known_revision(database: Database) -> str | None:
    """The database's format, None if it is empty. One that we do not know is refused untouched."""
    if database.file and not database.file.exists():
        return None
    with reading_as_it_is(database) as connection:
        found = revision_of(connection)
    if found not in (None, REVISION) and found not in _revisions():
        raise InputError(
            say(
                "database_too_new",
                "The database has format {found} and this release knows up to {known}. "
                "Install the newer release.",
                found=found,
                known=REVISION,
            )
        )
    return found


def is_outdated(database: Database) -> bool | None:
    """Whether the database has an older format. None if it is empty."""
    found = known_revision(database)
    return None if found is None else found != REVISION


def revision_of(connection: Connection) -> str | None:
    tables = set(inspect(connection).get_table_names())
    if not tables:
        return None
    if tables >= _OUR_TABLES:
        revisions = connection.scalars(text("SELECT version_num FROM alembic_version")).all()
        if revisions:
            return "+".join(map(str, revisions))
    raise InputError(_FOREIGN)


@contextmanager
def reading_as_it_is(database: Database) -> Iterator[Connection]:
    """For a database of any format, which may not be ours at all."""
    reading = as_it_is(database.file) if database.file else database.reading()
    with database.errors_explained(), reading as connection:
        yield connection


@contextmanager
def as_it_is(file: Path) -> Iterator[Connection]:
    """Open a SQLite file without our settings, which would rewrite its header."""
    # A writer would fold a leftover log into the file; a mere reader would leave a new log behind.
    mode = "ro" if file.with_name(f"{file.name}-wal").exists() else "rw"
    uri = f"{sqlite_uri(file.resolve())}?mode={mode}"

    def connect() -> sqlite3.Connection:
        return sqlite3.connect(uri, PATIENCE_S, isolation_level=None, uri=True)

    engine = create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)
    with engine.connect() as connection:
        yield connection


def sqlite_uri(file: PurePath) -> str:
    """SQLite takes no host in a URI, so a Windows share's goes into the path."""
    path = quote(os.fsencode(file.as_posix()), safe="/:")
    return f"file://{path}" if path.startswith("/") else f"file:///{path}"


def migrate(database: Database) -> None:
    """Apply every missing revision, or none if one fails."""
    with migrating(database):
        pass


@contextmanager
def migrating(database: Database) -> Iterator[Connection]:
    """A transaction that begins by bringing the database to our format."""
    with database.writing() as connection, in_bulk(connection):
        if not database.file:
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        if upgrade(connection):
            replay(connection)
        yield connection


def upgrade(connection: Connection, revision: str = "head") -> bool:
    """Run the revisions. Gives whether one of them asks to rebuild the derived tables."""
    # Alembic is slow to import and seldom needed.
    from alembic import command

    config = _alembic()
    config.attributes["connection"] = connection
    with _ALEMBIC:
        command.upgrade(config, revision)
    return bool(config.attributes.get("replay"))


def _revisions() -> set[str]:
    from alembic.script import ScriptDirectory

    return {script.revision for script in ScriptDirectory.from_config(_alembic()).walk_revisions()}


def _alembic() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    return config
