"""Which version of the rules about lots the kept standings were worked out by."""

from sqlalchemy import Connection, select

from station.lots import EVALUATION_VERSION
from station.model import InputError, say
from station.store._projections._lot_rows import Stale
from station.store._sql._database import Database
from station.store._sql._tables import cursors, lots

_NAME = "rules about lots"
_VERSION = select(cursors.c.seq).where(cursors.c.name == _NAME)


def rules_version(database: Database) -> int | None:
    """None for a database that no station has opened as its own."""
    with database.reading() as connection:
        found: int | None = connection.scalar(_VERSION)
    if found and found > EVALUATION_VERSION:
        raise InputError(
            say(
                "database_too_new",
                "A later release has reviewed this database's lots. Install that release.",
            )
        )
    return found


def take_up_our_rules(database: Database) -> None:
    """After an upgrade that brought a rule, every lot is looked at again."""
    if rules_version(database) != EVALUATION_VERSION:
        ours = database.insert(cursors).values(name=_NAME, seq=EVALUATION_VERSION)
        with database.writing() as connection:
            connection.execute(lots.update().values(stale=Stale.YES.value))
            connection.execute(
                ours.on_conflict_do_update(
                    index_elements=["name"], set_={"seq": EVALUATION_VERSION}
                )
            )


def is_overtaken(connection: Connection) -> bool:
    """A later release has been here since we began, and what we work out must not be kept."""
    return bool((connection.scalar(_VERSION) or 0) > EVALUATION_VERSION)
