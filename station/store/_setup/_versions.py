"""Finds the versions of documents in the journal."""

from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, func, select

from station.model import (
    Document,
    DocumentKind,
    Imported,
    Subject,
)
from station.store._journal._chain import remembered
from station.store._journal._entry import Entry, unpack
from station.store._sql._tables import WITHOUT_EVIDENCE, documents, journal, taken

OF_A_DOCUMENT = journal.c.body, journal.c.station, journal.c.actor, journal.c.at


DOCUMENTS: Select[Any] = select(*OF_A_DOCUMENT).join_from(
    documents, journal, documents.c.entry == journal.c.number
)


_VERSIONS = (
    WITHOUT_EVIDENCE.join(documents, documents.c.entry == journal.c.number)
    .where(
        documents.c.station == bindparam("owner"),
        documents.c.kind == bindparam("document_kind"),
        documents.c.name == bindparam("wanted"),
    )
    .order_by(documents.c.version)
)


def last_entry(station: str, kind: DocumentKind) -> Select[Any]:
    ours = (documents.c.station == station, documents.c.kind == kind.value)
    return select(func.max(documents.c.entry)).where(*ours)


def only_current(query: Select[Any], station: str, kind: DocumentKind, own: bool) -> Select[Any]:
    newest = last_entry(station, kind).group_by(documents.c.name).correlate(None)
    query = query.where(documents.c.entry.in_(newest))
    is_pulled = select(taken).where(taken.c.entry == documents.c.entry).exists()
    return query.where(~is_pulled) if own else query


def named_versions(station: str, kind: DocumentKind, name: str) -> Select[Any]:
    key = (documents.c.station == station, documents.c.kind == kind.value, documents.c.name == name)
    return DOCUMENTS.where(*key).order_by(documents.c.version.desc())


def versions_of(
    connection: Connection, station: str, kind: DocumentKind, name: str
) -> list[Document]:
    """A document's versions, newest first."""
    return [from_row(row) for row in connection.execute(named_versions(station, kind, name))]


def versions_in(connection: Connection, station: str, subject: Subject) -> list[Entry]:
    """The entries that made a document's versions, oldest first."""
    named = {"owner": station, "document_kind": subject.shelf.value, "wanted": subject.name}
    return list(map(remembered, connection.execute(_VERSIONS, named)))


def from_row(row: Row[Any]) -> Document:
    return document_of(unpack(Imported, row.body), row.station, row.actor, row.at)


def document_of(event: Imported, station: str, author: str, at: str) -> Document:
    fields = event.model_dump(exclude={"document"})
    origin = {"kind": event.document, "station": station, "author": author, "at": at}
    return Document.model_validate(fields | origin)
