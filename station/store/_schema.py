"""Brings a database to this release's format."""

from sqlalchemy import Connection, inspect, text

from station._resources import shipped
from station.model import InputError, say
from station.store._database import Database
from station.store._tables import REVISION

_MIGRATION_LOCK = 0x6761756765


def known_revision(database: Database) -> str | None:
    """The database's format, None if it is empty. One that we do not know is refused."""
    with database.reading() as connection:
        found = revision_of(connection)
    if found is not None and found > REVISION:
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


def migrate(database: Database) -> None:
    if known_revision(database) == REVISION:
        return
    with database.writing() as connection:
        if not database.file:
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        upgrade(connection)


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def upgrade(connection: Connection, revision: str = "head") -> None:
    # Alembic is slow to import and seldom needed.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, revision)
