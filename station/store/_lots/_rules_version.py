"""Which version of the lot rules the stored evaluations were worked out by."""

from sqlalchemy import Connection, select

from station.lots import EVALUATION_VERSION
from station.model import InputError, say
from station.store._projections._lot_rows import Stale
from station.store._sql._database import Database
from station.store._sql._tables import cursors, lots

_NAME = "rules about lots"
_VERSION = select(cursors.c.seq).where(cursors.c.name == _NAME)


def rules_version(database: Database) -> int | None:
    """Give that version, or None if no station has opened the database as its own."""
    found: int | None = database.scalar(_VERSION)
    if found and found > EVALUATION_VERSION:
        raise InputError(
            say(
                "database_too_new",
                "A later release has reviewed this database's lots. Install that release.",
            )
        )
    return found


def take_up_our_rules(database: Database) -> None:
    """Mark every lot as stale if it was evaluated by other rules than this release's."""
    if rules_version(database) != EVALUATION_VERSION:
        version = {"seq": EVALUATION_VERSION}
        insert = database.insert(cursors).values(name=_NAME, **version)
        with database.writing() as connection:
            connection.execute(lots.update().values(stale=Stale.YES.value))
            connection.execute(insert.on_conflict_do_update(index_elements=["name"], set_=version))


def is_overtaken(connection: Connection) -> bool:
    """Whether a later release has opened the database. Our evaluations must not be stored then."""
    return bool((connection.scalar(_VERSION) or 0) > EVALUATION_VERSION)
