"""The append-only, hash-chained journal of one station."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from itertools import takewhile
from operator import attrgetter
from typing import Any, TypeVar

from sqlalchemy import Connection, Row, bindparam, func, select, text

from station.model import (
    ConflictError,
    Event,
    Evidence,
    FileContent,
    Papers,
    Picture,
    printable,
    say,
)
from station.store._journal._entry import GENESIS, Entry, Head, pack, time_of, unpack
from station.store._journal._known_head import KnownHead, hash_at
from station.store._projections._apply import project
from station.store._sql._database import Database
from station.store._sql._inserts import insert_all, upsert
from station.store._sql._tables import WITHOUT_EVIDENCE, heads, journal

Clock = Callable[[], datetime]
_Event = TypeVar("_Event", bound=Event)
_Attachment = TypeVar("_Attachment", Papers, Picture, FileContent)

_HEAD = select(heads.c.seq, heads.c.hash).where(heads.c.station == bindparam("name"))
_LOCK_HEAD = _HEAD.with_for_update()
_MOVE_HEAD = heads.update().where(heads.c.station == bindparam("name"))
_LAST_NUMBER = select(func.max(journal.c.number))
_FROM_THE_SEQUENCE = text(
    "SELECT nextval(pg_get_serial_sequence('journal', 'number')) FROM generate_series(1, :count)"
)
_OF_A_KIND = WITHOUT_EVIDENCE.where(journal.c.kind == bindparam("wanted"))
_OF_A_STATION = _OF_A_KIND.where(journal.c.station + "" == bindparam("owner"))
_ALL_OF_A_KIND = _OF_A_KIND.order_by(journal.c.number)
_ALL_OF_A_STATION = _OF_A_STATION.order_by(journal.c.number)
_ROW_OF = attrgetter(*journal.c.keys())


@dataclass
class Writer:
    """A transaction that holds the chain's head, so that what it reads stays true."""

    connection: Connection
    head: Head
    clock: Clock

    def append(
        self,
        event: Event,
        actor: str,
        evidence: Evidence | Papers | Picture | FileContent | None = None,
    ) -> Entry:
        return self.adopt(Entry.loose(event, actor, pack(evidence) if evidence else None))

    def adopt(self, loose: Entry) -> Entry:
        """Give an entry the next place in this chain."""
        at = self.clock().isoformat(timespec="milliseconds")
        entry = replace(loose, station=self.head.station, seq=self.head.seq + 1, at=at)
        entry = entry.chained_to(self.head.hash).knowing(loose.event)
        self.insert([entry])
        return entry

    def insert(self, entries: Sequence[Entry]) -> None:
        numbered = []
        for entry, number in zip(entries, self._next_numbers(len(entries)), strict=True):
            numbered.append(replace(entry, number=number).knowing(entry.event))
        insert_entries(self.connection, numbered)
        project(numbered, self.connection)
        self.head = entries[-1].head

    def _next_numbers(self, count: int) -> Sequence[int]:
        if self.connection.dialect.name != "sqlite":
            return sorted(self.connection.scalars(_FROM_THE_SEQUENCE, {"count": count}))
        # SQLite has one writer at a time, and it is us.
        first = (self.connection.scalar(_LAST_NUMBER) or 0) + 1
        return range(first, first + count)


class Journal:
    def __init__(
        self, database: Database, station: str, clock: Clock, known: KnownHead | None = None
    ) -> None:
        self.database, self.station, self.clock, self.known = database, station, clock, known
        # Whether the settings name a plant. It then decides, and what came from it is read-only.
        self.joined = False

    def refuse_if_joined(self, name: str) -> None:
        if self.joined:
            raise ConflictError(
                say("owned_by_plant", "“{name}” is the plant's. Change it there.", name=name)
            )

    @contextmanager
    def writing(self) -> Iterator[Writer]:
        with self.database.writing() as connection:
            before = locked_head(connection, self.station)
            if self.known and self.known.read() != before:
                self.known.require_in(connection)
            writer = Writer(connection, before, self.clock)
            yield writer
            if writer.head != before:
                moved = {"name": self.station, "seq": writer.head.seq, "hash": writer.head.hash}
                connection.execute(_MOVE_HEAD, moved)
        if self.known:
            self.known.advance(writer.head)

    def require_whole(self) -> None:
        """Refuses a database that has gone, been replaced or become shorter."""
        if self.database.files:
            self.database.files.require_same()
        if self.known:
            self.known.require_of(self.database)

    def append(self, event: Event, actor: str) -> Entry:
        with self.writing() as writer:
            return writer.append(event, actor)

    def heads(self) -> list[Head]:
        with self.database.reading() as connection:
            return read_heads(connection)

    def head_of(self, station: str) -> Head | None:
        rows = self.database.rows(_HEAD, name=station)
        return Head(station, *rows[0]) if rows else None

    def last_number(self) -> int:
        return self.database.scalar(_LAST_NUMBER) or 0

    def first_actor(self) -> str | None:
        return self.database.scalar(select(journal.c.actor).order_by(journal.c.number).limit(1))

    def last_time(self) -> datetime | None:
        at = self.database.scalar(select(journal.c.at).order_by(journal.c.number.desc()).limit(1))
        return time_of(at) if at else None

    def times_since(self, kind: type[Event], most: int) -> list[datetime]:
        """The times of this station's entries after its last one of that kind, oldest first."""
        query = select(journal.c.kind, journal.c.at).where(journal.c.station == self.station)
        rows = self.database.rows(query.order_by(journal.c.seq.desc()).limit(most))
        later = takewhile(lambda row: row.kind != kind.kind, rows)
        return [time_of(row.at) for row in later][::-1]

    def every(self, kind: type[_Event], station: str | None = None) -> list[tuple[Entry, _Event]]:
        """All of a station's entries of a rare kind, oldest first. By default, this station's."""
        with self.database.reading() as connection:
            return entries_of(connection, kind, station or self.station)

    def attachment(self, number: int, model: type[_Attachment]) -> _Attachment:
        """The PDFs, picture or file of that entry."""
        query = select(journal.c.evidence).where(journal.c.number == number)
        return unpack(model, self.database.scalar(query) or b"")

    def holds(self, head: str) -> bool:
        return self.head_named(head) is not None

    def head_named(self, head: str) -> Head | None:
        """Parse a head as `Head` prints it. Gives None unless a chain here contains it."""
        station, _, rest = printable(head.strip()).partition(":")
        seq, _, digest = rest.partition(":")
        if not (seq.isascii() and seq.isdigit() and len(seq) < 18):
            return None
        with self.database.reading() as connection:
            found = hash_at(connection, station, int(seq))
        if found is None or bytes(found).hex() != digest.lower():
            return None
        return Head(station, int(seq), bytes(found))

    def latest(self, kind: type[_Event]) -> _Event | None:
        """This station's last event of a kind."""
        found = self.newest(kind, 1)
        return found[0][1] if found else None

    def newest(self, kind: type[_Event], most: int) -> list[tuple[Entry, _Event]]:
        """This station's last entries of a kind, newest first."""
        query = _OF_A_STATION.order_by(journal.c.number.desc()).limit(most)
        entries = map(Entry.of, self.database.rows(query, wanted=kind.kind, owner=self.station))
        return [(entry, entry.event) for entry in entries if isinstance(entry.event, kind)]


def insert_entries(connection: Connection, entries: Iterable[Entry]) -> None:
    """Store them as they are. No head moves, and no derived table changes."""
    insert_all(connection, journal, map(_ROW_OF, entries))


def locked_head(connection: Connection, station: str) -> Head:
    """Lock and give a station's head. Nobody else appends to its chain in this transaction."""
    name = {"name": station}
    row = connection.execute(_LOCK_HEAD, name).first()
    if row is None:
        upsert(connection, heads, {"station": station, "seq": 0, "hash": GENESIS})
        row = connection.execute(_LOCK_HEAD, name).one()
    return Head(station, *row)


def read_heads(connection: Connection) -> list[Head]:
    query = select(heads).where(heads.c.seq > 0).order_by(heads.c.station)
    return [Head(*row) for row in connection.execute(query)]


def entries_of(
    connection: Connection,
    kind: type[_Event],
    station: str | None = None,
    *,
    skip_damaged: bool = False,
) -> list[tuple[Entry, _Event]]:
    """Every entry of a kind that is rare, oldest first."""
    query = _ALL_OF_A_STATION if station else _ALL_OF_A_KIND
    entries = map(remembered, connection.execute(query, {"wanted": kind.kind, "owner": station}))
    readable = (entry for entry in entries if not skip_damaged or entry.is_readable)
    return [(entry, entry.event) for entry in readable if isinstance(entry.event, kind)]


def entries_since(
    connection: Connection, station: str, seq: int, kinds: Iterable[type[Event]]
) -> list[Entry]:
    """A station's entries of some rare kinds after that one, oldest first."""
    if seq:
        wanted = journal.c.station == station, journal.c.seq > seq
        of_the_kinds = (journal.c.kind + "").in_([kind.kind for kind in kinds])
        query = WITHOUT_EVIDENCE.where(*wanted, of_the_kinds).order_by(journal.c.seq)
        return list(map(remembered, connection.execute(query)))
    # From the beginning, the chain's index would lead through every cycle.
    asked = ({"wanted": kind.kind, "owner": station} for kind in kinds)
    rows = [row for each in asked for row in connection.execute(_OF_A_STATION, each)]
    return sorted(map(remembered, rows), key=attrgetter("seq"))


@lru_cache(maxsize=4096)
def remembered(row: Row[Any]) -> Entry:
    """Reuse an entry, with its unpacked event: the bench reads the same ones every second."""
    return Entry.of(row)
