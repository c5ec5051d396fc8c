"""Which version of the lot rules the stored evaluations were worked out by."""

from sqlalchemy import Connection

from station.lots import EVALUATION_VERSION
from station.model import InputError, say
from station.store._projections._lot_rows import Stale
from station.store._sql._cursors import read_cursor, set_cursor
from station.store._sql._database import Database
from station.store._sql._tables import lots

_NAME = "rules about lots"


def take_up_our_rules(database: Database) -> None:
    """Mark every lot as stale if it was evaluated by other rules than this release's."""
    with database.reading() as connection:
        found = read_cursor(connection, _NAME)
    if found > EVALUATION_VERSION:
        raise InputError(
            say(
                "database_too_new",
                "A later release has reviewed this database's lots. Install that release.",
            )
        )
    if found != EVALUATION_VERSION:
        with database.writing() as connection:
            connection.execute(lots.update().values(stale=Stale.YES.value))
            set_cursor(connection, _NAME, EVALUATION_VERSION)


def is_overtaken(connection: Connection) -> bool:
    """Whether a later release has opened the database. Our evaluations must not be stored then."""
    return read_cursor(connection, _NAME) > EVALUATION_VERSION
