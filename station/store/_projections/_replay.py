"""Rebuilds the derived tables from the journal, as an upgrade may ask."""

import logging
from collections.abc import Sequence

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from station.store._journal._entry import Entry
from station.store._projections._apply import project
from station.store._sql._tables import (
    DERIVED,
    OF_EVALUATIONS,
    WITHOUT_EVIDENCE,
    journal,
)

_log = logging.getLogger(__name__)
_BATCH = 2000


def replay(connection: Connection) -> None:
    for table in (*DERIVED, *OF_EVALUATIONS):
        connection.execute(table.delete())
    project_after(connection, 0)


def project_after(connection: Connection, last: int) -> None:
    """Project the entries after that number."""
    query = WITHOUT_EVIDENCE.order_by(journal.c.number).limit(_BATCH)
    while rows := connection.execute(query.where(journal.c.number > last)).all():
        entries = [Entry.of(row) for row in rows]
        last = rows[-1].number
        # A damaged entry must not lock the rest away. The audit names it.
        for entry, _ in project_what_can_be(entries, connection):
            _log.error("Entry %s of %s cannot be read. Run an audit.", entry.seq, entry.station)


def project_what_can_be(
    entries: Sequence[Entry], connection: Connection
) -> list[tuple[Entry, Exception]]:
    """Project the entries. Gives those that fail, each with its error."""
    if not _failure(entries, connection):
        return []
    attempts = [(entry, _failure([entry], connection)) for entry in entries]
    return [(entry, error) for entry, error in attempts if error]


def _failure(entries: Sequence[Entry], connection: Connection) -> Exception | None:
    try:
        with connection.begin_nested():
            project(entries, connection)
    except OperationalError:  # The disk or the connection, not the entry.
        raise
    except Exception as error:  # An altered entry can break anything that reads it.
        return error
    return None
