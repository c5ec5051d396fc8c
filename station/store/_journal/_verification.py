"""Checks that the journal is unbroken and that the derived tables say what it says."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Row, Table, select

from station.store._journal._chain import read_heads
from station.store._journal._entry import GENESIS, Entry, Head
from station.store._journal._later_rows import LaterRows
from station.store._journal._links import Losses, altered, losses_in
from station.store._projections._replay import project_what_can_be
from station.store._sql._scratch import scratch_tables
from station.store._sql._tables import DERIVED, KEPT, journal

Examiner = Callable[[Entry], Iterable[str]]
# For each station, the last entry that an earlier audit covered.
Covered = Mapping[str, int]
_BATCH, _MOST_FLAWS = 1000, 10
# The projection looks records up by these alone.
_REPLAY_NEEDS = ("records_id", "records_key", "records_part", "records_lot")


def verify(
    connection: Connection, advance: Callable[[], None], examine: Examiner, covered: Covered
) -> Iterator[str]:
    """Give a sentence for each thing that is wrong. `examine` sees every entry, in order.

    If any entries are `covered`, no table is rebuilt: only the later cycles' rows are compared.
    """
    if connection.dialect.name == "sqlite" and not covered:
        flaws = connection.exec_driver_sql(f"PRAGMA integrity_check({_MOST_FLAWS})").scalars()
        yield from (f"SQLite finds: {' '.join(x.split())}." for x in flaws.all() if x != "ok")
    with scratch_tables(_REPLAY_NEEDS) as replay:
        chains = _Chains(losses_in(connection))
        later = LaterRows(connection)
        for entries in _batches(connection):
            failed = project_what_can_be(entries, replay) if not covered else []
            errors = {entry.number: error for entry, error in failed}
            for entry in entries:
                advance()
                yield from chains.follow(entry)
                yield from _examined(entry, examine, errors.get(entry.number))
            if covered:
                yield from later.compare(entries, covered)
        yield from chains.compare(read_heads(connection))
        if covered:
            yield from later.conclude()
            return
        for table in DERIVED:
            yield from _differences(table, connection, replay)


def _batches(connection: Connection) -> Iterator[list[Entry]]:
    rows = _rows(connection, journal)
    while entries := [Entry.of(row) for row in islice(rows, _BATCH)]:
        yield entries


def _examined(entry: Entry, examine: Examiner, failure: Exception | None) -> Iterator[str]:
    try:
        yield from [entry.unreadable(failure)] if failure else examine(entry)
    except Exception as error:  # An altered entry can break anything that reads it.
        yield entry.unreadable(error)


@dataclass
class _Chains:
    losses: Losses
    ends: dict[str, Head] = field(default_factory=dict)

    def follow(self, entry: Entry) -> Iterator[str]:
        last = self.ends.get(entry.station) or Head(entry.station, 0, GENESIS)
        seq = entry.seq if isinstance(entry.seq, int) else last.seq + 1
        self.ends[entry.station] = Head(entry.station, seq, entry.hash)
        loss = self.losses.get((entry.station, entry.seq))
        if loss and loss.first == last.seq + 1:
            last = Head(loss.station, loss.last, bytes.fromhex(loss.hash))
        if entry.seq != last.seq + 1:
            yield f"{entry} follows entry {last.seq}: entries are missing or out of order."
        elif not entry.hash_holds(last.hash):
            yield altered(entry)

    def compare(self, stated: list[Head]) -> Iterator[str]:
        unmatched = set(stated) ^ set(self.ends.values())
        for station in sorted({str(head.station) for head in unmatched}):
            yield f"The journal of {station} does not end at its head: its end was cut or altered."


def _rows(connection: Connection, table: Table) -> Iterator[Row[Any]]:
    # Byte order on both databases, which is also how Python compares the keys.
    collated = connection.dialect.name == "postgresql"
    order = [
        column.collate("C") if collated and column.type.python_type is str else column
        for column in table.primary_key
    ]
    query = select(table).order_by(*order).execution_options(yield_per=500)
    with connection.execute(query) as result:
        yield from result


def _differences(table: Table, stored: Connection, replay: Connection) -> Iterator[str]:
    def key(row: Row[Any]) -> tuple[Any, ...]:
        return tuple(row._mapping[column.name] for column in table.primary_key)

    def name(row: Row[Any]) -> str:
        return f"Row {row._mapping.get('id') or '/'.join(map(str, key(row)))} of {table.name}"

    found, wanted = _rows(stored, table), _rows(replay, table)
    have, want = next(found, None), next(wanted, None)
    while have is not None or want is not None:
        if have == want:
            have, want = next(found, None), next(wanted, None)
        elif have is not None and (want is None or key(have) < key(want)):
            yield f"{name(have)} has no entry in the journal."
            have = next(found, None)
        elif want is not None and (have is None or key(want) < key(have)):
            yield f"{name(want)} is missing."
            want = next(wanted, None)
        elif have is not None and want is not None:
            for column, here, there in zip(table.c, have, want, strict=True):
                if here != there and column.info != KEPT:
                    yield f"{name(want)} has {column.name} {here!r}; the journal says {there!r}."
            have, want = next(found, None), next(wanted, None)
