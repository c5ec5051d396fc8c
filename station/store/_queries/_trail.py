"""Who did what: the journal without its cycles."""

from sqlalchemy import select

from station.model import EVENTS, Finished, Started
from station.store._journal._entry import Entry
from station.store._sql._database import Database
from station.store._sql._tables import journal


class Trail:
    kinds = tuple(kind for kind in EVENTS if kind not in (Started.kind, Finished.kind))

    def __init__(self, database: Database) -> None:
        self._database = database

    def newest(
        self,
        limit: int,
        before: int | None = None,
        *,
        kind: str | None = None,
        actor: str | None = None,
        station: str | None = None,
    ) -> list[Entry]:
        query = select(journal).order_by(journal.c.number.desc()).limit(limit)
        if before is not None:
            query = query.where(journal.c.number < before)
        if actor:
            query = query.where(journal.c.actor == actor)
        if station:
            query = query.where(journal.c.station + "" == station)
        # A query for each kind reads the index on kind in order, and never meets a cycle.
        kinds = [name for name in self.kinds if kind in (None, name)]
        found: list[Entry] = []
        with self._database.reading() as connection:
            for name in kinds:
                found += map(Entry.of, connection.execute(query.where(journal.c.kind == name)))
        return sorted(found, key=lambda entry: entry.number, reverse=True)[:limit]
