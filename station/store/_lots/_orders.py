"""The work orders of this bench."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, select

from station.model import LotState, OrderPosted, WorkOrder
from station.store._journal._chain import Journal
from station.store._journal._entry import Entry
from station.store._sql._tables import WITHOUT_EVIDENCE, journal, lots, orders


class Orders:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def of(self, lot: str) -> WorkOrder | None:
        return next(iter(self._where(orders.c.lot == lot)), None)

    def open(self) -> list[WorkOrder]:
        """Those whose lots are not closed yet, the oldest first."""
        its_lot = lots.c.station == orders.c.station, lots.c.name == orders.c.lot
        is_done = select(lots).where(*its_lot, lots.c.state != LotState.OPEN.value).exists()
        return self._where(~is_done)

    def post(self, posted: Sequence[WorkOrder], actor: str, *, withdrawn: bool = False) -> None:
        """All or none. Another system may send all its orders again, so only news is entered."""
        news = [order for order in posted if withdrawn or self.of(order.lot) != order]
        with self._journal.writing() as writer:
            for order in news:
                writer.append(OrderPosted(order=order, withdrawn=withdrawn), actor)

    def _where(self, which: ColumnElement[bool]) -> list[WorkOrder]:
        query = WITHOUT_EVIDENCE.join(orders, orders.c.entry == journal.c.number)
        query = query.where(orders.c.station == self._journal.station, which)
        rows = self._journal.database.rows(query.order_by(orders.c.entry))
        events = (Entry.of(row).event for row in rows)
        return [event.order for event in events if isinstance(event, OrderPosted)]
