"""How entries keep track of a plant's benches, and of what went down to them."""

from sqlalchemy import ColumnElement, Connection, bindparam, select

from station.model import (
    BenchChanged,
    Decided,
    DocumentKind,
    FindingAnswered,
    FirstOffApproved,
    Followed,
    Imported,
    LotChanged,
    LotCorrected,
    Retired,
    ToolRecalled,
    subject_of,
)
from station.store._journal._entry import Entry
from station.store._projections._cycle_rows import milliseconds
from station.store._projections._lot_rows import lot_key, lot_row, mark_stale, with_document
from station.store._sql._inserts import upsert
from station.store._sql._tables import (
    followers,
    handed,
    heads,
    jobs,
    lots,
    mentions,
    records,
    taken,
)

OF_LOTS = (Decided, FindingAnswered, FirstOffApproved, LotChanged, LotCorrected)
_PLANT = select(followers.c.plant).where(followers.c.station == bindparam("bench"))


def plant_of(connection: Connection, bench: str) -> str | None:
    plant: str | None = connection.scalar(_PLANT, {"bench": bench})
    return plant


def followers_of(connection: Connection, plant: str) -> list[str]:
    return sorted(connection.scalars(select(followers.c.station).where(followers.c.plant == plant)))


def is_an_echo(entry: Entry, connection: Connection) -> bool:
    """Whether this is a bench's copy of a plant's decision, which the plant must ignore.

    A copy takes effect only at a plant that has lost the decision, and has made no later one.
    """
    event = entry.event
    origin = event.origin
    if not (isinstance(event, OF_LOTS) and origin):
        return False
    if connection.scalar(select(handed.c.entry).where(handed.c.source == origin.hash)):
        return True
    if isinstance(event, Decided):
        about = list(event.records)
    else:
        lot = lot_row(connection, event.station, event.lot)
        about = [lot_key(lot.first)] if lot and isinstance(event, LotChanged | LotCorrected) else []
    later = select(handed.c.entry).where(
        handed.c.station == entry.station,
        handed.c.entry.in_(select(mentions.c.entry).where(mentions.c.record.in_(about))),
        handed.c.kind == entry.kind,
        handed.c.at_ms > milliseconds(origin.at),
    )
    return bool(connection.scalar(later.limit(1)))


def project_following(entry: Entry, connection: Connection) -> None:
    event = entry.event
    shelf, name = subject_of(event) or (None, None)
    if event.origin:
        row = {"entry": entry.number, "station": entry.station, "kind": entry.kind}
        row |= {"source": event.origin.hash, "version": event.origin.version}
        connection.execute(taken.insert(), row | {"shelf": shelf, "name": name})
    match event:
        case BenchChanged() if plant_of(connection, event.name) != entry.station:
            _enrol(event.name, entry.station, entry, connection)
        case Followed(plant=str(plant)) if not plant_of(connection, entry.station):
            _enrol(entry.station, plant, entry, connection)
        case Decided():
            owners = select(records.c.station).where(records.c.id.in_(event.records)).distinct()
            _hand(entry, set(connection.scalars(owners)), connection)
        case FindingAnswered() | FirstOffApproved() | LotChanged() | LotCorrected():
            _hand(entry, {event.station}, connection)
        case Imported() | Retired() | ToolRecalled() if shelf and name:
            _mark_followers(entry, with_document(DocumentKind(shelf), name), connection)


def _enrol(bench: str, plant: str, entry: Entry, connection: Connection) -> None:
    upsert(connection, followers, {"station": bench}, plant=plant, since=entry.number)
    mark_stale(connection, entry.number, lots.c.station == bench)


def _hand(entry: Entry, owners: set[str], connection: Connection) -> None:
    for owner in sorted(owners - {entry.station}):
        row = {"station": owner, "entry": entry.number, "source": entry.hash.hex()}
        said = {"kind": entry.kind, "at_ms": milliseconds(entry.time)}
        connection.execute(handed.insert(), row | said)


def _mark_followers(entry: Entry, which: ColumnElement[bool], connection: Connection) -> None:
    """Mark the benches' lots as stale at once, before those benches hear of the change."""
    benches = followers_of(connection, entry.station)
    if benches:
        if connection.dialect.name == "postgresql":
            # Lock their chains, or a lot that is arriving just now would be missed.
            chains = select(heads.c.seq).where(heads.c.station.in_(benches))
            connection.execute(chains.order_by(heads.c.station.collate("C")).with_for_update())
        theirs = select(jobs.c.lot).where(jobs.c.station.in_(benches), which)
        mark_stale(connection, entry.number, lots.c.first.in_(theirs))
