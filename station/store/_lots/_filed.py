"""Which lots have been written to the export's folder, and as of which entry."""

from sqlalchemy import Text, cast, func, select

from station.model import LotState
from station.store._journal._chain import Journal
from station.store._lots._lots import Lot, Lots
from station.store._sql._cursors import set_cursor
from station.store._sql._tables import cursors, lots

_NAME = "filed:"


class Filed:
    """A cursor for each lot, so that one that cannot be written holds up no other."""

    def __init__(self, log: Journal, all_lots: Lots) -> None:
        self._database, self._lots = log.database, all_lots

    def due(self, most: int) -> list[Lot]:
        """Newest first."""
        its_own = select(cursors.c.seq).where(cursors.c.name == _NAME + cast(lots.c.first, Text))
        is_newer = lots.c.changed > func.coalesce(its_own.scalar_subquery(), 0)
        return self._lots.where(lots.c.state != LotState.OPEN.value, is_newer, limit=most)

    def note(self, lot: Lot) -> None:
        with self._database.writing() as connection:
            set_cursor(connection, f"{_NAME}{lot.number}", lot.changed)
