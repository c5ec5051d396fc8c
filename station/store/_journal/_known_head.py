"""The journal's head, kept in a file outside the database.

A head's hash stands for the whole chain before it, so it gives both the journal's identity and its
least length. A database that lacks it has gone, been replaced or become shorter.
"""

import logging
import os
import zlib
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, func, select

from station.model import InputError, Message, StationError, UnavailableError, say
from station.store._journal._entry import Head
from station.store._sql._database import Database
from station.store._sql._file import has_lost_its_log, make_private
from station.store._sql._schema import reading_as_it_is, revision_of
from station.store._sql._tables import heads, journal

_log = logging.getLogger(__name__)
_WITHOUT_ITS_LOG = say(
    "store_unavailable.log_gone",
    "The database’s -wal file has been deleted, and the last entries may have gone with it.",
)


class KnownHead:
    """It is written after each commit and never synced: after a power cut it can only be behind."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # In case the file goes too.
        self._remembered: Head | None = None
        self._has_failed = False

    def read(self) -> Head | None:
        known = [head for head in (self._remembered, self._in_the_file()) if head]
        self._remembered = max(known, key=lambda head: head.seq, default=None)
        return self._remembered

    def advance(self, head: Head) -> None:
        """Note a head that has been committed. That stands, whatever becomes of this."""
        stored = self._in_the_file()
        if head.seq <= (stored.seq if stored else 0):
            return
        try:
            self.reset(head)
        except OSError as error:
            if not self._has_failed:
                _log.error("The journal's length cannot be noted: %s", error)
            self._has_failed = True

    def reset(self, head: Head | None) -> None:
        self._remembered = head
        if head is None:
            self.path.unlink(missing_ok=True)
            return
        line = str(head).encode()
        make_private(self.path)
        # In place, since replacing a file makes some file systems wait for the disk.
        handle = os.open(self.path, os.O_WRONLY)
        try:
            os.write(handle, b"%s %08x\n" % (line, zlib.crc32(line)))
        finally:
            os.close(handle)

    def require_its_own_file(self) -> None:
        """It is written over, so it must be no other file. A torn one is known by its name."""
        if not self.path.exists() or self._in_the_file():
            return
        if self.path.is_file() and (self.path.suffix == ".head" or not self.path.stat().st_size):
            return
        problem = say(
            "head_file",
            "This is in use for something else. Name a new file for the journal’s head.",
        )
        raise InputError(problem.at(str(self.path)))

    def require_of(self, database: Database) -> None:
        """Refuses a database that lacks the head, without creating or changing anything."""
        known, file = self.read(), database.file
        if known is None:
            if file and has_lost_its_log(file):
                raise self._refusal(_WITHOUT_ITS_LOG)
            return
        if file and not (file.exists() and file.stat().st_size):
            raise self._refusal(_gone(known))
        with reading_as_it_is(database) as connection:
            if revision_of(connection) is None:
                raise self._refusal(_gone(known))
            self._require(known, connection)

    def require_in(self, connection: Connection) -> None:
        """Call while the chain's head is locked, or this could be newer than what is seen."""
        known = self.read()
        if known:
            self._require(known, connection)

    def _require(self, known: Head, connection: Connection) -> None:
        if hash_at(connection, known.station, known.seq) == known.hash:
            return
        last = select(func.max(journal.c.seq)).where(journal.c.station == known.station)
        length = connection.scalar(last) or 0
        raise self._refusal(_shorter(known, length) if 0 < length < known.seq else _other(known))

    def _refusal(self, what: Message) -> UnavailableError:
        advice = say(
            "store_unavailable.recover",
            "Put the right database back, or stop the station and run “gauge-station restore "
            "--set-aside”. To give the records up, run “gauge-station begin-anew”.",
        )
        return UnavailableError(what, advice)

    def _in_the_file(self) -> Head | None:
        """None if it is missing or torn, which its checksum shows."""
        with suppress(OSError, ValueError):
            line, check = self.path.read_bytes().partition(b"\n")[0].split()
            if zlib.crc32(line) == int(check, 16):
                station, seq, digest = line.decode().split(":")
                return Head(station, int(seq), bytes.fromhex(digest))
        return None


def name_of_journal(database: Database, known: KnownHead, label: str) -> str:
    """Only a new journal takes the label as its name. A server may hold other stations' too."""
    head, file = known.read(), database.file
    if head:
        return head.station
    # Opening a file that has lost its log would hide that.
    if file and file.is_file() and file.stat().st_size and not has_lost_its_log(file):
        with suppress(StationError), reading_as_it_is(database) as connection:
            names = connection.scalars(select(heads.c.station).where(heads.c.seq > 0)).all()
            return str(names[0]) if len(names) == 1 else label
    return label  # If the file cannot be read, opening it says why.


def hash_at(connection: Connection, station: str, seq: int) -> bytes | None:
    place = (journal.c.station == station, journal.c.seq == seq)
    found: bytes | None = connection.scalar(select(journal.c.hash).where(*place))
    return found


def _gone(known: Head) -> Message:
    return say(
        "store_unavailable.journal_gone",
        "The database is missing or empty, but the journal of {station} had reached entry {count}.",
        station=known.station,
        count=known.seq,
    )


def _shorter(known: Head, length: int) -> Message:
    return say(
        "store_unavailable.journal_shorter",
        "The journal of {station} has become shorter: it ends at entry {length}, and had reached "
        "{known}. This may be an old copy, or one without its -wal file.",
        station=known.station,
        length=length,
        known=known.seq,
    )


def _other(known: Head) -> Message:
    return say(
        "store_unavailable.journal_replaced",
        "The database has been replaced: it does not hold the journal that {station} wrote.",
        station=known.station,
    )
