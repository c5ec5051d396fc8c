"""How each event changes the derived tables. An audit replays the journal through this too."""

from collections.abc import Sequence
from datetime import datetime
from functools import singledispatch

from sqlalchemy import Connection, bindparam

from station.model import Event, Finished, Imported, Started, Suspected
from station.store._entry import Entry
from station.store._tables import documents, mentions, records

_NEW_RECORD = records.insert()
_CHANGE_RECORD = records.update().where(records.c.id == bindparam("record"))


def milliseconds(moment: datetime) -> int:
    return round(moment.timestamp() * 1000)


@singledispatch
def project(event: Event, entry: Entry, connection: Connection) -> None:
    """Most events are only ever read from the journal itself."""


@project.register
def _imported(event: Imported, entry: Entry, connection: Connection) -> None:
    key = {"station": entry.station, "kind": event.document, "name": event.id}
    connection.execute(documents.insert(), key | {"version": event.version, "entry": entry.number})


@project.register
def _started(event: Started, entry: Entry, connection: Connection) -> None:
    cycle, job = event.cycle, event.cycle.job
    row = {
        "number": entry.number,
        "id": cycle.id,
        "station": cycle.station,
        "kind": cycle.kind.value,
        "lot": job.lot,
        "recipe": job.recipe.id,
        "tooling": job.tooling and job.tooling.id,
        "serial": cycle.serial,
        "operator": cycle.operator,
        "zero": cycle.zero and cycle.zero.record,
        "key": cycle.key,
        "started_ms": milliseconds(cycle.started_at),
        "suspect": False,
    }
    connection.execute(_NEW_RECORD, row)


@project.register
def _finished(event: Finished, entry: Entry, connection: Connection) -> None:
    change = {"finish": entry.number, "outcome": event.verdict.outcome.value}
    connection.execute(_CHANGE_RECORD, change | {"record": event.record})


@project.register
def _suspected(event: Suspected, entry: Entry, connection: Connection) -> None:
    _mention(connection, entry, event.records, suspect=True)


def _mention(connection: Connection, entry: Entry, ids: Sequence[str], **change: object) -> None:
    connection.execute(_CHANGE_RECORD, [change | {"record": record} for record in ids])
    connection.execute(mentions.insert(), [{"record": id_, "entry": entry.number} for id_ in ids])
