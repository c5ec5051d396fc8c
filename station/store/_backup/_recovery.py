"""Puts a journal together from a backup and every other copy of it.

An entry is taken only if its hash continues the chain, so no copy needs to be trusted.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import SQLAlchemyError

from station.model import InputError, Loss, say
from station.store._backup._copying import copy_file
from station.store._backup._sources import Source
from station.store._journal._chain import insert_entries, read_heads
from station.store._journal._entry import GENESIS, Head
from station.store._journal._links import Losses, losses_in
from station.store._projections._replay import project_after, replay
from station.store._sql._database import Database, in_bulk
from station.store._sql._file import SQLITES_OWN
from station.store._sql._inserts import insert_all
from station.store._sql._schema import as_it_is, is_outdated, migrate
from station.store._sql._tables import heads, journal

_log = logging.getLogger(__name__)
_ASIDE = ".set-aside-"


class Recovered(NamedTuple):
    """`lost` are the gaps that no copy could fill, and that no earlier salvage has declared."""

    added: int
    lost: list[Loss]


def unpack(backup: Path, into: Database) -> None:
    """Make a working copy in today's format. The backup is only read."""
    no_backup = say("no_backup", "There is no backup here. Check the path.")
    if not (backup.is_file() and backup.stat().st_size):
        raise InputError(no_backup)
    with into.errors_explained():
        copy_file(backup, Path(str(into.file)))
    outdated = is_outdated(into)
    if outdated is None:
        raise InputError(no_backup)
    if outdated:
        migrate(into)


def recover(copy: Database, first: Path, others: Sequence[Path]) -> Recovered:
    """Extend the copy by what these files have of the journal that the `first` is of."""
    with _sources(first, others) as sources, copy.writing() as target, in_bulk(target):
        number, before = target.scalar(select(func.max(journal.c.number))) or 0, _count(target)
        ends = {head.station: head for head in read_heads(target)}
        stations = {head.station for source in sources for head in source.firsts()}
        walk = _Walk(target, sources)
        for station in sorted(stations | ends.keys()):
            walk.to_the_end(ends.get(station) or Head(station, 0, GENESIS))
        added = _count(target) - before
        if _count(target, after=number) == added:
            project_after(target, number)
        else:  # PostgreSQL's numbers need not be in the order of their commits.
            replay(target)
        _take_accounts(target, [*reversed(walk.suppliers), *(sources if not before else ())])
        declared = set(losses_in(target).values())
        return Recovered(added, [each for each in walk.lost if each not in declared])


class _Walk:
    """`suppliers` are the sources in the order in which they last gave something."""

    def __init__(self, target: Connection, sources: Sequence[Source]) -> None:
        self._target, self._sources = target, sources
        self.suppliers: list[Source] = []
        self.lost: list[Loss] = []

    def to_the_end(self, head: Head) -> None:
        while following := self._continued(head) or self._after_a_gap(head):
            head = following
        self._target.execute(heads.delete().where(heads.c.station == head.station))
        if head.seq:
            self._target.execute(heads.insert(), vars(head))

    def _continued(self, head: Head) -> Head | None:
        for source in self._sources:
            entries = source.following(head)
            if entries:
                insert_entries(self._target, entries)
                self.suppliers = [*(x for x in self.suppliers if x is not source), source]
                return entries[-1].head
        return None

    def _after_a_gap(self, head: Head) -> Head | None:
        """The last of the lost entries, whose hash the next sound one continues."""
        ends = [
            Head(head.station, loss.last, bytes.fromhex(loss.hash))
            for source in self._sources
            for loss in _declared(source).values()
            if (loss.station, loss.first) == (head.station, head.seq + 1)
        ]
        for link in (source.next_sound(head) for source in self._sources):
            # One that is sound right after the head, and does not continue it, is another branch.
            if link and link.previous and link.entry.seq > head.seq + 1:
                ends.append(Head(head.station, link.entry.seq - 1, link.previous))
        end = min(ends, key=lambda each: each.seq, default=None)
        if end:
            lost = Loss(station=end.station, first=head.seq + 1, last=end.seq, hash=end.hash.hex())
            self.lost.append(lost)
        return end


def _declared(source: Source) -> Losses:
    with suppress(SQLAlchemyError, UnicodeDecodeError):
        return losses_in(source.connection)
    return {}


@contextmanager
def _sources(first: Path, others: Sequence[Path]) -> Iterator[list[Source]]:
    with ExitStack() as stack:
        ours = Source(stack.enter_context(as_it_is(first)))
        marks = ours.firsts()
        marks += filter(None, [ours.last(head.station) for head in marks])
        sources = [ours]
        # For each chain, the source that goes furthest, and how far.
        furthest = {station: (ours, length) for station, length in ours.lengths().items()}
        for path in others:
            with suppress(SQLAlchemyError, UnicodeDecodeError):
                source = Source(stack.enter_context(as_it_is(path)))
                if not any(map(source.has, marks)):
                    continue
                if _joins(source, furthest):
                    sources.append(source)
                else:
                    _log.warning("%s is left out: it is of a history that was given up.", path)
        yield sources


def _joins(source: Source, furthest: dict[str, tuple[Source, int]]) -> bool:
    """Whether it agrees with the sources so far. If so, `furthest` takes it in."""
    lengths = source.lengths()
    for station in lengths.keys() & furthest.keys():
        other, its_length = furthest[station]
        if source.has_parted_from(other, station, min(lengths[station], its_length)):
            return False
    for station, length in lengths.items():
        if station not in furthest or length > furthest[station][1]:
            furthest[station] = source, length
    return True


def _count(target: Connection, after: int = 0) -> int:
    return target.scalar(select(func.count()).where(journal.c.number > after)) or 0


def _take_accounts(target: Connection, sources: Sequence[Source]) -> None:
    """From the first of these that has them, so that what was revoked later stays revoked."""
    accounts = next(filter(None, (source.accounts() for source in sources)), {})
    for table, rows in accounts.items():
        target.execute(table.delete())
        insert_all(target, table, rows)


def set_aside(file: Path, moment: datetime) -> Path | None:
    """Rename a SQLite database, with its log. Gives its new name, unless there was nothing."""
    aside = Path(f"{file}{_ASIDE}{moment:%Y%m%dT%H%M%S%f}")
    endings = [ending for ending in ("", *SQLITES_OWN) if Path(f"{file}{ending}").exists()]
    for ending in endings:
        Path(f"{file}{ending}").rename(f"{aside}{ending}")
    return aside if endings else None


def set_aside_before(file: Path) -> list[Path]:
    """Newest first."""
    names = (path for path in file.parent.iterdir() if path.name.startswith(file.name + _ASIDE))
    return sorted((path for path in names if not path.name.endswith(SQLITES_OWN)), reverse=True)
