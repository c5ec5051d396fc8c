"""A chain of the journal as the outbox of the links, and as the copy that a plant keeps."""

from collections.abc import Sequence
from datetime import date
from itertools import accumulate

from sqlalchemy import func, select

from station.model import ConflictError, say
from station.store._journal._chain import Journal
from station.store._journal._entry import GENESIS, Entry, Head
from station.store._sql._cursors import read_cursor, set_cursor
from station.store._sql._inserts import upsert
from station.store._sql._tables import cursors, journal

# A message between bench and plant has at most so many entries, and no more after so many bytes.
MOST_ENTRIES, ENOUGH_BYTES = 500, 1024 * 1024
_AGAIN = " again"


class Forwarding:
    def __init__(self, log: Journal) -> None:
        self._journal, self.database, self.station = log, log.database, log.station

    def head(self) -> Head:
        return self._journal.head_of(self.station) or Head(self.station, 0, GENESIS)

    def after(self, seq: int, most: int, kind: str | None = None) -> list[Entry]:
        query = select(journal).where(journal.c.station == self.station, journal.c.seq > seq)
        if kind:
            # As expressions, so that no planner takes the chain's index and walks every cycle.
            mine = journal.c.station + "" == self.station
            query = select(journal).where(journal.c.kind == kind, mine, journal.c.seq + 0 > seq)
        return list(map(Entry.of, self.database.rows(query.order_by(journal.c.seq).limit(most))))

    def batch_after(self, seq: int) -> list[Entry]:
        """As many as go in one message."""
        entries = self.after(seq, MOST_ENTRIES)
        before = accumulate((entry.size for entry in entries), initial=0)
        return [entry for entry, size in zip(entries, before, strict=False) if size < ENOUGH_BYTES]

    def continues(self, head: Head) -> bool:
        """Whether the chain here begins with the one that ends in this head."""
        return head.seq == 0 or self._journal.holds(str(head))

    def receive(self, entries: Sequence[Entry]) -> None:
        """Add the next entries of the chain, all or none. Nothing is ever overwritten."""
        with self._journal.writing() as writer:
            head = writer.head
            for entry in entries:
                if not entry.follows(head):
                    problem = say(
                        "chain_broken",
                        "Entry {seq} does not continue the journal. Run an audit.",
                        seq=entry.seq,
                    )
                    raise ConflictError(problem)
                head = entry.head
            writer.insert(entries)

    def cursor(self, name: str) -> int:
        with self.database.reading() as connection:
            return read_cursor(connection, self._cursor(name))

    def begin_cursor(self, name: str) -> None:
        """Set it to the journal's end, unless it has been set before, even to 0."""
        row = {"name": self._cursor(name), "seq": self.head().seq}
        with self.database.writing() as connection:
            upsert(connection, cursors, row)

    def move_cursor(self, name: str, seq: int) -> None:
        with self.database.writing() as connection:
            set_cursor(connection, self._cursor(name), seq)

    def ask_again(self, name: str, since: date) -> int:
        """Has that link go back to a day's first entry. Gives how many entries that makes."""
        later = (journal.c.station == self.station, journal.c.at >= since.isoformat())
        first = self.database.scalar(select(func.min(journal.c.seq)).where(*later))
        if first:
            self.move_cursor(name + _AGAIN, min(first, self.cursor(name + _AGAIN) or first))
        return self.head().seq - first + 1 if first else 0

    def go_back_if_asked(self, name: str, sent: int) -> int:
        """Only the link moves its own cursor, so that no batch under way can undo the wish."""
        if first := self.cursor(name + _AGAIN):
            self.move_cursor(name, sent := min(sent, first - 1))
            wish = (cursors.c.name == self._cursor(name + _AGAIN), cursors.c.seq == first)
            with self.database.writing() as connection:
                connection.execute(cursors.delete().where(*wish))
        return sent

    def _cursor(self, name: str) -> str:
        return f"{self.station}/{name}"
