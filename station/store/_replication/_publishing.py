"""What a following bench reads in its plant's database, and how it finds the plant's service."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from station.model import HANDED_DOWN, LotState, Picture, UnavailableError, say
from station.store._journal._chain import Journal
from station.store._journal._entry import Entry, Head, unpack
from station.store._projections._lot_rows import lot_key
from station.store._projections._plant_rows import OF_LOTS
from station.store._sql._tables import (
    WITHOUT_EVIDENCE,
    cursors,
    handed,
    heads,
    journal,
    lots,
    mentions,
    users,
)

# No station's name has a space, so this is none of their cursors.
_SERVICE = "service "


class Bookmark(NamedTuple):
    """An entry's number, and enough of its hash to tell whether the plant was put back since."""

    number: int = 0
    check: int = 0


class LotEntry(NamedTuple):
    """An entry about a lot, with the name and the state that the lot has now."""

    entry: Entry
    lot: str
    state: LotState


@dataclass(frozen=True)
class LotNews:
    """At one moment, when the plant had the bench's journal up to `seq`."""

    seq: int
    words: Sequence[LotEntry]
    bookmark: Bookmark


class Publishing:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def announce(self) -> None:
        """The plant's service says that it is one, so that no bench follows another bench."""
        row = self._database.insert(cursors).values(name=_SERVICE + self._journal.station, seq=0)
        with self._database.writing() as connection:
            connection.execute(row.on_conflict_do_nothing())

    def service(self, wanted: str | None) -> str:
        query = select(cursors.c.name).where(cursors.c.name.startswith(_SERVICE))
        with self._database.reading() as connection:
            names = sorted(name.removeprefix(_SERVICE) for name in connection.scalars(query))
        match [name for name in names if wanted in (None, name)]:
            case [name]:
                return str(name)
            case []:
                problem = say(
                    "no_service", "There is no plant to follow yet. Start the plant's service."
                )
            case _:
                problem = say(
                    "which_service",
                    "Several services use the plant database: {names}. "
                    "Name one as service under [plant].",
                    names=", ".join(names),
                )
        raise UnavailableError(problem)

    def head(self, station: str) -> Head | None:
        return self._journal.head_of(station)

    def set_up(self, head: Head, after: int) -> list[Entry]:
        """The service's entries on recipes, tooling and accounts, up to that head."""
        query = WITHOUT_EVIDENCE.where(
            journal.c.station == head.station,
            journal.c.kind.in_([event.kind for event in HANDED_DOWN]),
            journal.c.seq.between(after + 1, head.seq),
        )
        with self._database.reading() as connection:
            return list(map(Entry.of, connection.execute(query.order_by(journal.c.number))))

    def picture(self, station: str, seq: int) -> Picture:
        query = select(journal.c.evidence).where(journal.c.station == station, journal.c.seq == seq)
        with self._database.reading() as connection:
            return unpack(Picture, connection.scalar(query) or b"")

    def accounts(self) -> list[Mapping[Any, Any]]:
        with self._database.reading() as connection:
            return list(connection.execute(select(users)).mappings())

    def of_lots(self, since: Bookmark) -> LotNews | None:
        """What others have entered about this bench's lots, if anything is new."""
        bench = self._journal.station
        with self._database.reading() as connection:
            if _bookmark(connection, bench) == since:
                return None
        with self._database.snapshot() as connection:
            after = since.number if _bookmark(connection, bench, since.number) == since else 0
            words = _lot_entries(connection, bench, after)
            seq = connection.scalar(select(heads.c.seq).where(heads.c.station == bench))
            return LotNews(seq or 0, words, _bookmark(connection, bench))


def _bookmark(connection: Connection, bench: str, number: int | None = None) -> Bookmark:
    query = select(handed.c.entry, handed.c.source).where(handed.c.station == bench)
    query = (
        query.order_by(handed.c.entry.desc())
        if number is None
        else query.where(handed.c.entry == number)
    )
    row = connection.execute(query.limit(1)).first()
    return Bookmark(row.entry, int(row.source[:14], 16)) if row else Bookmark()


def _lot_entries(connection: Connection, bench: str, after: int) -> list[LotEntry]:
    changed = select(lots.c.first, lots.c.name, lots.c.state).where(
        lots.c.station == bench, lots.c.shaken > after
    )
    theirs = WITHOUT_EVIDENCE.join(mentions, mentions.c.entry == journal.c.number).where(
        mentions.c.entry > after,
        journal.c.station != bench,
        journal.c.kind.in_([event.kind for event in OF_LOTS]),
    )
    words = [
        LotEntry(Entry.of(row), lot.name, LotState(lot.state))
        for lot in connection.execute(changed).all()
        for row in connection.execute(theirs.where(mentions.c.record == lot_key(lot.first)))
    ]
    return sorted(words, key=lambda word: word.entry.number)
