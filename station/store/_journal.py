"""The append-only, hash-chained journal of one station."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

from sqlalchemy import Connection, bindparam, select

from station.model import Event, Evidence, now
from station.store._database import Database
from station.store._entry import GENESIS, Entry, pack
from station.store._projection import project
from station.store._tables import heads, journal

_Event = TypeVar("_Event", bound=Event)

_HEAD = select(heads.c.seq, heads.c.hash).where(heads.c.station == bindparam("name"))
_LOCK_HEAD = _HEAD.with_for_update()
_MOVE_HEAD = heads.update().where(heads.c.station == bindparam("name"))
_APPEND = journal.insert().returning(journal.c.number)
_COLUMNS = [column.name for column in journal.c if column.name != "number"]


@dataclass(frozen=True)
class Head:
    station: str
    seq: int
    hash: bytes

    def __str__(self) -> str:
        return f"{self.station}:{self.seq}:{self.hash.hex()}"


@dataclass
class Writer:
    """A transaction that holds the chain's head, so that what it reads stays true."""

    connection: Connection
    head: Head

    def append(self, event: Event, actor: str, evidence: Evidence | None = None) -> Entry:
        entry = Entry(
            station=self.head.station,
            seq=self.head.seq + 1,
            kind=event.kind,
            at=now().isoformat(timespec="milliseconds"),
            actor=actor,
            body=pack(event),
            evidence=pack(evidence) if evidence else None,
        )
        return self.insert(entry.chained_to(self.head.hash), event)

    def insert(self, entry: Entry, event: Event) -> Entry:
        row = {name: getattr(entry, name) for name in _COLUMNS}
        entry = replace(entry, number=self.connection.execute(_APPEND, row).scalar_one())
        project(event, entry, self.connection)
        self.head = Head(entry.station, entry.seq, entry.hash)
        return entry


class Journal:
    def __init__(self, database: Database, station: str) -> None:
        self.database, self.station = database, station

    @contextmanager
    def writing(self) -> Iterator[Writer]:
        with self.database.writing() as connection:
            writer = Writer(connection, before := self._locked_head(connection))
            yield writer
            if (head := writer.head) != before:
                moved = {"name": head.station, "seq": head.seq, "hash": head.hash}
                connection.execute(_MOVE_HEAD, moved)

    def append(self, event: Event, actor: str) -> Entry:
        with self.writing() as writer:
            return writer.append(event, actor)

    def heads(self) -> list[Head]:
        with self.database.reading() as connection:
            return read_heads(connection)

    def latest(self, kind: type[_Event]) -> _Event | None:
        """This station's last event of a kind."""
        mine = (journal.c.kind == kind.kind) & (journal.c.station == self.station)
        query = select(journal).where(mine).order_by(journal.c.number.desc()).limit(1)
        with self.database.reading() as connection:
            row = connection.execute(query).first()
        event = row and Entry.of(row).event
        return event if isinstance(event, kind) else None

    def _locked_head(self, connection: Connection) -> Head:
        name = {"name": self.station}
        if (row := connection.execute(_LOCK_HEAD, name).first()) is None:
            first = self.database.insert(heads).values(station=self.station, seq=0, hash=GENESIS)
            connection.execute(first.on_conflict_do_nothing())
            row = connection.execute(_LOCK_HEAD, name).one()
        return Head(self.station, *row)


def read_heads(connection: Connection) -> list[Head]:
    query = select(heads).where(heads.c.seq > 0).order_by(heads.c.station)
    return [Head(*row) for row in connection.execute(query)]


def entries_of(
    connection: Connection, kind: type[_Event], station: str | None = None
) -> list[tuple[Entry, _Event]]:
    """Every entry of a kind that is rare, oldest first."""
    query = select(journal).where(journal.c.kind == kind.kind).order_by(journal.c.number)
    if station:
        query = query.where(journal.c.station == station)
    entries = map(Entry.of, connection.execute(query))
    return [(entry, event) for entry in entries if isinstance(event := entry.event, kind)]
