"""The journal as an outbox, and a database as the receiver of other stations' journals."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import func, select

from station import __version__
from station.model import ConflictError, now, say
from station.store._journal._chain import Journal
from station.store._journal._entry import GENESIS, Entry, Head
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._sql._tables import benches, cursors, heads, journal

# A bench reports every five seconds.
_SILENT_MS = 30_000
_AGAIN = " again"


@dataclass(frozen=True)
class BenchStatus:
    """What a bench last said of itself. `conflict_at` is when one of its name was last refused."""

    station: str
    state: str
    software: str
    seen_at: datetime
    backlog: int
    conflict_at: datetime | None
    online: bool


class Forwarding:
    """All of this concerns the chain that bears the store's own station name."""

    def __init__(self, log: Journal) -> None:
        self._journal, self._database, self._station = log, log.database, log.station

    def head(self) -> Head:
        return self._journal.head_of(self._station) or Head(self._station, 0, GENESIS)

    def after(self, seq: int, most: int, kind: str | None = None) -> list[Entry]:
        query = select(journal).where(journal.c.station == self._station, journal.c.seq > seq)
        if kind:
            # As expressions, so that no planner takes the chain's index and walks every cycle.
            mine = journal.c.station + "" == self._station
            query = select(journal).where(journal.c.kind == kind, mine, journal.c.seq + 0 > seq)
        with self._database.reading() as connection:
            return list(
                map(Entry.of, connection.execute(query.order_by(journal.c.seq).limit(most)))
            )

    def continues(self, head: Head) -> bool:
        """Whether the chain here begins with the one that ends in this head."""
        return head.seq == 0 or self._journal.holds(str(head))

    def receive(self, entries: Sequence[Entry]) -> None:
        """Add the next entries of the chain, all or none. Nothing is ever overwritten."""
        with self._journal.writing() as writer:
            seq, previous = writer.head.seq, writer.head.hash
            for entry in entries:
                if (entry.station, entry.seq, entry.hash) != (
                    self._station,
                    seq + 1,
                    entry.digest(previous),
                ):
                    raise ConflictError(
                        say(
                            "chain_broken",
                            "Entry {seq} does not continue the journal. Run an audit.",
                            seq=entry.seq,
                        )
                    )
                seq, previous = entry.seq, entry.hash
            writer.insert(entries)

    def cursor(self, name: str) -> int:
        with self._database.reading() as connection:
            return (
                connection.scalar(select(cursors.c.seq).where(cursors.c.name == self._cursor(name)))
                or 0
            )

    def move_cursor(self, name: str, seq: int) -> None:
        insert = self._database.insert(cursors).values(name=self._cursor(name), seq=seq)
        with self._database.writing() as connection:
            connection.execute(
                insert.on_conflict_do_update(index_elements=["name"], set_={"seq": seq})
            )

    def ask_again(self, name: str, since: date) -> int:
        """Has that link go back to a day's first entry. Gives how many entries that makes."""
        later = (journal.c.station == self._station, journal.c.at >= since.isoformat())
        with self._database.reading() as connection:
            first = connection.scalar(select(func.min(journal.c.seq)).where(*later))
        if first:
            self.move_cursor(name + _AGAIN, min(first, self.cursor(name + _AGAIN) or first))
        return self.head().seq - first + 1 if first else 0

    def go_back_if_asked(self, name: str, sent: int) -> int:
        """Only the link moves its own cursor, so that no batch under way can undo the wish."""
        if first := self.cursor(name + _AGAIN):
            self.move_cursor(name, sent := min(sent, first - 1))
            wish = (cursors.c.name == self._cursor(name + _AGAIN), cursors.c.seq == first)
            with self._database.writing() as connection:
                connection.execute(cursors.delete().where(*wish))
        return sent

    def report(self, state: str, seq: int) -> None:
        """Say that the bench is there, and how long its own journal is."""
        self._upsert(
            {"seen_ms": milliseconds(now()), "seq": seq, "state": state, "software": __version__}
        )

    def report_conflict(self) -> None:
        """Leaves alone what the rightful bench of this name has said."""
        self._upsert({"conflict_ms": milliseconds(now())})

    def benches(self) -> list[BenchStatus]:
        received = func.coalesce(heads.c.seq, 0).label("received")
        query = select(benches, received).outerjoin(heads, heads.c.station == benches.c.station)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(benches.c.station)).all()
        return [
            BenchStatus(
                row.station,
                row.state,
                row.software,
                moment_of(row.seen_ms),
                backlog=max(0, row.seq - row.received),
                conflict_at=moment_of(row.conflict_ms) if row.conflict_ms else None,
                online=milliseconds(now()) - row.seen_ms < _SILENT_MS,
            )
            for row in rows
        ]

    def _cursor(self, name: str) -> str:
        return f"{self._station}/{name}"

    def _upsert(self, values: dict[str, object]) -> None:
        blank = {"station": self._station, "seen_ms": 0, "seq": 0, "state": "", "software": ""}
        insert = self._database.insert(benches).values(blank | values)
        with self._database.writing() as connection:
            connection.execute(
                insert.on_conflict_do_update(index_elements=["station"], set_=values)
            )
