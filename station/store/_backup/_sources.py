"""Reads what can be read of a copy of the journal, however damaged it is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, Select, Table, select
from sqlalchemy.exc import SQLAlchemyError

from station.model import StationError
from station.store._backup._later import ACCOUNTS, begin_tables
from station.store._journal._entry import Entry, Head
from station.store._journal._links import LINKS, Link, links_of
from station.store._sql._inserts import insert_all
from station.store._sql._schema import as_it_is, revision_of
from station.store._sql._tables import REVISION, journal, users

_BATCH = 200
# A damaged inner page of a table hides some 400 pages, with several entries on each.
_MOST_UNREADABLE = 5000
# A flipped bit can give a column any type, and a message any bytes.
_UNREADABLE = (SQLAlchemyError, StationError, ValueError, TypeError, MemoryError)


class Source:
    """A backup, a file of later entries, or a database. What cannot be read is not there."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def rows(self, query: Select[*tuple[Any, ...]]) -> list[Row[Any]]:
        """As many as can be read before an error."""
        found = []
        with suppress(*_UNREADABLE):
            for row in self.connection.execute(query):
                found.append(row)
        return found

    def whole(self, query: Select[*tuple[Any, ...]]) -> list[Row[Any]] | None:
        """None unless all can be read."""
        with suppress(*_UNREADABLE):
            return list(self.connection.execute(query))
        return None

    def accounts(self) -> dict[Table, list[Row[Any]]] | None:
        """None unless it has some, in today's format, and all can be read."""
        found = {}
        for table in ACCOUNTS:
            rows = self.whole(select(table))
            if rows is None:
                return None
            found[table] = rows
        with suppress(*_UNREADABLE):
            return found if found[users] and revision_of(self.connection) == REVISION else None
        return None

    def firsts(self) -> list[Head]:
        """The first readable entry of each chain."""
        found: list[Head] = []
        query = select(journal.c.station, journal.c.seq, journal.c.hash)
        query, last = query.order_by(journal.c.station, journal.c.seq).limit(1), ""
        while rows := self.rows(query.where(journal.c.station > last)):
            [row] = rows
            if not (isinstance(row.station, str) and row.station > last):
                break
            found.append(Head(row.station, row.seq, row.hash))
            last = row.station
        return found

    def last(self, station: str) -> Head | None:
        query = select(journal.c.seq, journal.c.hash).where(journal.c.station == station)
        rows = self.rows(query.order_by(journal.c.seq.desc()).limit(1))
        return Head(station, rows[0].seq, rows[0].hash) if rows else None

    def has(self, head: Head) -> bool:
        place = (journal.c.station == head.station, journal.c.seq == head.seq)
        return any(row.hash == head.hash for row in self.rows(select(journal.c.hash).where(*place)))

    def has_parted_from(self, other: "Source", station: str, seq: int) -> bool:
        """Whether each has a sound entry at that place, and they differ.

        That happens after going back to an old backup. Damage makes no sound entry.
        """
        query = LINKS.where(journal.c.station == station, journal.c.seq == seq)
        links = (link for each in (self, other) for link in links_of(each.rows(query), {}))
        return len({link.entry.hash for link in links if link.holds}) > 1

    def lengths(self) -> dict[str, int]:
        """How far each chain goes."""
        ends = (self.last(first.station) for first in self.firsts())
        return {end.station: end.seq for end in ends if end and isinstance(end.seq, int)}

    def following(self, head: Head) -> list[Entry]:
        """Some entries that continue the chain from this head, each held to its hash."""
        query = select(journal).where(journal.c.station == head.station, journal.c.seq > head.seq)
        entries = []
        for entry in map(Entry.of, self.rows(query.order_by(journal.c.seq).limit(_BATCH))):
            if not entry.follows(head):
                break
            entries.append(entry)
            head = entry.head
        return entries

    def next_sound(self, head: Head) -> Link | None:
        """The first entry after this head that matches the hash stored before it."""
        later = LINKS.where(journal.c.station == head.station).order_by(journal.c.seq).limit(_BATCH)
        seq = head.seq
        while links := list(links_of(self.rows(later.where(journal.c.seq > seq)), {})):
            sound = next((link for link in links if link.holds), None)
            if sound or not (isinstance(links[-1].entry.seq, int) and links[-1].entry.seq > seq):
                return sound
            seq = links[-1].entry.seq
        return None

    def every_entry(self) -> Iterator[Row[Any]]:
        """By the table alone, since an index may be what is damaged."""
        number, misses = 0, 0
        query = select(journal).order_by(journal.c.number)
        while misses < _MOST_UNREADABLE:
            rows = self.whole(query.where(journal.c.number > number).limit(1 if misses else _BATCH))
            if rows == []:
                return
            if not (rows and _are_next(rows, number)):
                rows = self.rows(query.where(journal.c.number == number + 1))
            yield from rows
            number, misses = (rows[-1].number, 0) if rows else (number + 1, misses + 1)


def _are_next(rows: Sequence[Row[Any]], number: int) -> bool:
    """A damaged number must not make us skip the entries up to it."""
    return bool(rows[-1].number == number + len(rows))


def is_intact(file: Path) -> bool:
    """Whether SQLite finds its tables and indexes in order. It knows nothing of the hashes."""
    with suppress(*_UNREADABLE), as_it_is(file) as connection:
        return connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok"
    return False


def extract(damaged: Path, into: Path) -> None:
    """Copy all that is readable into a sound file."""
    into.touch(0o600)
    with as_it_is(into) as target, suppress(*_UNREADABLE), as_it_is(damaged) as connection:
        # Without this, SQLite reads nothing of a file that is shorter than its header says.
        connection.exec_driver_sql("PRAGMA writable_schema = ON")
        source = Source(connection)
        accounts = source.accounts() or {}
        begin_tables(target)
        marks = ", ".join("?" * len(journal.c))
        for row in source.every_entry():
            target.exec_driver_sql(f"INSERT OR IGNORE INTO journal VALUES ({marks})", tuple(row))
        with suppress(*_UNREADABLE):
            for table, rows in accounts.items():
                insert_all(target, table, rows)
        target.commit()
