"""Holds single entries to their hashes, wherever they are in a chain."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, select

from station.model import Loss, Salvaged
from station.store._journal._entry import GENESIS, Entry
from station.store._sql._tables import WITHOUT_EVIDENCE, journal

_BEFORE = journal.alias("before")
_FOLLOWS = (_BEFORE.c.station == journal.c.station) & (_BEFORE.c.seq == journal.c.seq - 1)
LINKS = select(journal, _BEFORE.c.hash.label("previous")).outerjoin(_BEFORE, _FOLLOWS)

# By its station, and the entry that comes after it.
Losses = Mapping[tuple[str, int], Loss]


class Link(NamedTuple):
    """An entry, with the hash of the one before it. That is None if it is missing."""

    entry: Entry
    previous: bytes | None

    @property
    def holds(self) -> bool:
        return self.previous is not None and self.entry.hash_holds(self.previous)

    @property
    def fault(self) -> str | None:
        if self.previous is None:
            return f"The entry before {self.entry.seq} of {self.entry.station} is missing."
        return None if self.holds else altered(self.entry)


def links_of(rows: Iterable[Row[Any]], losses: Losses) -> Iterator[Link]:
    """From rows of `LINKS`."""
    for row in rows:
        fields = row._asdict()
        previous, entry = fields.pop("previous"), Entry(**fields)
        loss = losses.get((entry.station, entry.seq))
        if previous is None and loss:
            previous = bytes.fromhex(loss.hash)
        yield Link(entry, GENESIS if entry.seq == 1 else previous)


def losses_in(connection: Connection) -> Losses:
    """The gaps that a salvage has declared. They are no new damage."""
    losses: dict[tuple[str, int], Loss] = {}
    for row in connection.execute(WITHOUT_EVIDENCE.where(journal.c.kind == Salvaged.kind)):
        with suppress(Exception):  # If it is damaged itself, its gaps show again.
            event = Entry.of(row).event
            assert isinstance(event, Salvaged)
            losses |= {(each.station, each.last + 1): each for each in event.lost}
    return losses


def altered(entry: Entry) -> str:
    return f"{entry} does not match its hash: it was altered."
