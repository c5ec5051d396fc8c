"""Holds a lot to the journal, before anyone signs for it.

The entries that bear on the lot are held to their hashes, and replayed into empty tables. The
lot's history and rows there must be those that the evaluation and the certificate read here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from itertools import islice

from sqlalchemy import ColumnElement, Connection, func, select

from station.lots import History
from station.model import (
    EVENTS,
    CertificateIssued,
    DeliveryTakenBack,
    Kind,
    LotChanged,
    LotCorrected,
    LotState,
)
from station.store._journal._chain import insert_entries, read_heads
from station.store._journal._entry import Entry
from station.store._journal._links import LINKS, links_of, losses_in
from station.store._lots._lots import Lot, read_lot
from station.store._projections._cycle_rows import OF_CYCLES
from station.store._projections._plant_rows import OF_LOTS
from station.store._projections._replay import project_what_can_be
from station.store._queries._histories import NOW, OF_ANY_LOT, history_of
from station.store._sql._scratch import scratch_tables
from station.store._sql._tables import WITHOUT_EVIDENCE, documents, journal, records

_BATCH = 500
_OF_PAPERS = (CertificateIssued, DeliveryTakenBack)
_OTHER_KINDS = sorted(EVENTS.keys() - set(OF_CYCLES))


def departures_from_journal(connection: Connection, lot: Lot, signer: str) -> Iterator[str]:
    """Gives a sentence for each thing that the tables say of the lot and the journal does not."""
    stored = history_of(connection, lot.number, lot.name, lot.station, NOW)
    with scratch_tables() as replay:
        faults = _replay(connection, replay, _bearing_on(connection, lot, stored))
        if faults:
            yield from faults
            return
        yield from _missing_entries(connection, {lot.station, signer})
        here, there = (read_lot(each, lot.number) for each in (connection, replay))
        if not (here and there and (here.name, here.state) == (there.name, there.state)):
            yield f"Lot {lot.name} has a name or a state that its entries do not give."
        replayed = history_of(replay, lot.number, lot.name, lot.station, NOW)
        # Its gaps come from no derived table.
        for aspect in (field.name for field in fields(History) if field.name != "gaps"):
            if getattr(stored, aspect) != getattr(replayed, aspect):
                yield f"Lot {lot.name} has {aspect.replace('_', ' ')} that its entries do not give."
        its_parts = select(records).where(
            records.c.lot == lot.name,
            records.c.station + "" == lot.station,
            records.c.kind + "" == Kind.PART.value,
        )
        rows = [each.execute(its_parts.order_by(records.c.number)) for each in (connection, replay)]
        if list(rows[0]) != list(rows[1]):
            yield f"Lot {lot.name} has rows of records that its entries do not give."


def _bearing_on(connection: Connection, lot: Lot, stored: History) -> list[int]:
    """The entries' numbers. The tables may add to them, but cannot hide the lot's own."""
    first = min([lot.number, *stored.jobs])
    checks = [each.number for each in stored.zeros] + [x.number for x in stored.verifications]
    ends = select(records.c.finish).where(records.c.finish.is_not(None))
    numbers = set(checks)
    for start in range(0, len(checks), _BATCH):
        some = records.c.number.in_(checks[start : start + _BATCH])
        numbers.update(connection.scalars(ends.where(some)))
    used = {ref.id for job in stored.jobs.values() for ref in (job.recipe, *job.tools)}
    numbers.update(connection.scalars(select(documents.c.entry).where(documents.c.name.in_(used))))
    its_benchs = journal.c.station + "" == lot.station
    later = journal.c.number >= first
    wanted: Sequence[Sequence[ColumnElement[bool]]] = (
        [journal.c.kind.in_([kind.kind for kind in (*OF_ANY_LOT, LotCorrected)])],
        [journal.c.kind.in_([kind.kind for kind in (*OF_LOTS, *_OF_PAPERS)]), later],
        [journal.c.kind.in_(_OTHER_KINDS), later, its_benchs],
        # Every entry of the time when the lot could take parts, whatever kind it claims to be.
        [journal.c.number.between(first, _last_closing(connection, lot)), its_benchs],
    )
    for clauses in wanted:
        numbers.update(connection.scalars(select(journal.c.number).where(*clauses)))
    return sorted(numbers)


def _last_closing(connection: Connection, lot: Lot) -> int:
    """The entry with which its bench last closed it. If none can be told, the end of time."""
    query = WITHOUT_EVIDENCE.where(
        journal.c.kind == LotChanged.kind,
        journal.c.station + "" == lot.station,
        journal.c.number > lot.number,
    )
    last = NOW
    for entry in map(Entry.of, connection.execute(query.order_by(journal.c.number))):
        event = entry.event if entry.is_readable else None
        if isinstance(event, LotChanged) and event.lot == lot.name:
            ends = {LotState.CLOSED: entry.number, LotState.OPEN: NOW}
            last = ends.get(event.state, last)
    return last


def _replay(connection: Connection, replay: Connection, numbers: Sequence[int]) -> list[str]:
    """Gives the faults of the first entries that have any."""
    losses, remaining = losses_in(connection), iter(numbers)
    while some := list(islice(remaining, _BATCH)):
        rows = connection.execute(
            LINKS.where(journal.c.number.in_(some)).order_by(journal.c.number)
        )
        links = list(links_of(rows, losses))
        faults = [link.fault for link in links if link.fault]
        if faults:
            return faults
        entries = [replace(link.entry, evidence=None) for link in links]
        insert_entries(replay, entries)
        project_what_can_be(entries, replay)
    return []


def _missing_entries(connection: Connection, stations: set[str]) -> Iterator[str]:
    """An entry that was taken out whole, such as a recall, leaves a gap in its chain."""
    losses = losses_in(connection).values()
    for head in (each for each in read_heads(connection) if each.station in stations):
        chain = journal.c.station == head.station
        found = connection.scalar(select(func.count()).where(chain)) or 0
        lost = sum(x.last - x.first + 1 for x in losses if x.station == head.station)
        if found + lost < head.seq:
            yield f"The journal of {head.station} lacks {head.seq - found - lost} entries."
