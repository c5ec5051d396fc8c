"""Looks for damage in the journal a little at a time, and tells QA of it."""

import logging
from collections.abc import Iterable, Iterator
from itertools import islice

from sqlalchemy import Connection

from station.model import Message, Noticed, Topic, new_id, say
from station.store._journal._chain import Journal, Writer, entries_of
from station.store._journal._entry import Entry
from station.store._journal._later_rows import LaterRows
from station.store._journal._links import LINKS, links_of, losses_in
from station.store._sql._database import forget_pages
from station.store._sql._file import DamagedError, damaged
from station.store._sql._tables import journal

_log = logging.getLogger(__name__)
# More than SQLite's log holds, and than are made between two copies to the backups.
_RECENT = 200
_AT_A_TIME, _MOST_TOLD = 500, 5
_ACTOR, _WHOLE = "station", "whole/"


class Damage:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def open(self, station: str | None = None) -> list[tuple[Entry, Message]]:
        """What each station has found since it was last seen to be whole."""
        with self._database.reading() as connection:
            return _open(connection, station)

    def report(self, findings: Iterable[str]) -> None:
        some = list(islice(findings, _MOST_TOLD))
        if some:
            with self._journal.writing() as writer:
                _report(writer, some)

    def report_whole(self) -> None:
        """Call when every entry and row has been checked, and nothing was found."""
        if self.open(self._journal.station):
            notice = Noticed(
                topic=Topic.DAMAGE,
                key=_WHOLE + new_id(),
                headline=say("whole.headline", "The records are whole again"),
                detail=say("whole.detail", "A backup has been checked in full, and is sound."),
                page="/overview",
            )
            self._journal.append(notice, _ACTOR)

    def look_after(self, number: int) -> int | None:
        """Check the next entries, and their rows. Gives the last one's number; None at the end."""
        query = LINKS.where(journal.c.number > number).order_by(journal.c.number).limit(_AT_A_TIME)
        try:
            with self._database.snapshot() as connection:
                links = list(links_of(connection.execute(query).all(), losses_in(connection)))
                findings = [link.fault for link in links if link.fault]
                sound = [link.entry for link in links if link.holds]
                findings += LaterRows(connection).compare(sound, covered={})
        except DamagedError as error:
            self.report([str(error.message.words["detail"])])
            return None
        self.report(findings)
        return links[-1].entry.number if len(links) == _AT_A_TIME else None

    def look_at_the_end(self, writer: Writer) -> None:
        """If another process has written to the files, read the last entries back from the disk.

        An old copy that is put over an open database leaves its head, which is in the log, and
        takes away the entries just before that.
        """
        files, connection = self._database.files, writer.connection
        if not (files and files.was_touched):
            return
        forget_pages(connection)
        findings = list(_at_the_end(writer))
        _report(writer, findings[:_MOST_TOLD])
        files.was_touched = False


def _at_the_end(writer: Writer) -> Iterator[str]:
    head, connection = writer.head, writer.connection
    recent = LINKS.where(journal.c.station == head.station, journal.c.seq > head.seq - _RECENT)
    links = list(
        links_of(connection.execute(recent.order_by(journal.c.seq)), losses_in(connection))
    )
    if head.seq and not (links and links[-1].entry.hash == head.hash):
        raise damaged(f"entry {head.seq} is missing")
    for link in links:
        if link.previous is None:
            raise damaged(f"the entry before {link.entry.seq} is missing")
        if link.fault:
            yield link.fault


def _open(connection: Connection, station: str | None) -> list[tuple[Entry, Message]]:
    found: list[tuple[Entry, Message]] = []
    for entry, notice in entries_of(connection, Noticed, station, skip_damaged=True):
        if notice.key.startswith(_WHOLE):
            found = [each for each in found if each[0].station != entry.station]
        elif notice.topic is Topic.DAMAGE:
            found.append((entry, notice.detail))
    return found


def _report(writer: Writer, findings: list[str]) -> None:
    if not findings:
        return
    station = writer.head.station
    told = [detail for _, detail in _open(writer.connection, station)]
    for finding in findings:
        detail = say("damage.detail", "Found at {station}: {what}", station=station, what=finding)
        if detail not in told and len(told) < _MOST_TOLD:
            _log.error("The records are damaged: %s", finding)
            notice = Noticed(
                topic=Topic.DAMAGE,
                key=f"damage/{new_id()}",
                headline=say("damage.headline", "The stored records are damaged"),
                detail=detail,
                page="/overview",
            )
            writer.append(notice, _ACTOR)
            told.append(detail)
