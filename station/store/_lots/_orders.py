"""The work orders of this bench."""

from collections.abc import Sequence

from station.model import OrderPosted, WorkOrder
from station.store._journal._chain import Journal

# An order is forgotten once so many have been posted after it.
MOST_ORDERS = 5000


class Orders:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def all(self) -> dict[str, WorkOrder]:
        """By their lots, the one that was posted last first."""
        last: dict[str, OrderPosted] = {}
        for _, event in self._journal.newest(OrderPosted, MOST_ORDERS):
            last.setdefault(event.order.lot, event)
        return {lot: event.order for lot, event in last.items() if not event.withdrawn}

    def post(self, orders: Sequence[WorkOrder], actor: str, *, withdrawn: bool = False) -> None:
        """All or none. An office may send all its orders again, so only news is entered."""
        known = self.all()
        with self._journal.writing() as writer:
            for order in orders:
                if withdrawn or known.get(order.lot) != order:
                    writer.append(OrderPosted(order=order, withdrawn=withdrawn), actor)
