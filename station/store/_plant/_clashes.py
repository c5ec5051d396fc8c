"""A bench keeps a recipe, tool or account of its own, though its plant has one of that name."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from station.model import AccountChanged, Clashed, Imported, Yielded, subject_of
from station.store._journal._chain import entries_of
from station.store._journal._entry import Entry
from station.store._sql._tables import WITHOUT_EVIDENCE, journal, taken


class Clash(NamedTuple):
    """`yielded`: the bench has given way, so the clash ends when it next reaches the plant."""

    station: str
    event: Clashed
    yielded: bool


def clashes_in(connection: Connection) -> list[Clash]:
    """The open clashes. One lasts until the bench takes the plant's version."""
    later = taken.alias("later")
    overtaken = select(later).where(
        *(later.c[key] == taken.c[key] for key in ("station", "shelf", "name")),
        later.c.kind.in_((Imported.kind, AccountChanged.kind, Clashed.kind)),
        later.c.entry > taken.c.entry,
    )
    query = WITHOUT_EVIDENCE.join(taken, taken.c.entry == journal.c.number).where(
        journal.c.kind == Clashed.kind, ~overtaken.exists()
    )
    entries = list(map(Entry.of, connection.execute(query.order_by(journal.c.number))))
    yields = {(x.station, subject_of(y)): x.number for x, y in entries_of(connection, Yielded)}
    return [
        Clash(x.station, x.event, yields.get((x.station, subject_of(x.event)), 0) > x.number)
        for x in entries
        if isinstance(x.event, Clashed)
    ]
