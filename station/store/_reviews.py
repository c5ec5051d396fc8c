"""What QA says about records. Each is a later entry; no record is changed."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from station.model import (
    ConflictError,
    Decided,
    Decision,
    DocumentKind,
    Imported,
    Kind,
    LotState,
    Message,
    NotFoundError,
    Outcome,
    Suspected,
    ToolRecalled,
    Version,
    printable,
    say,
)
from station.store._cycle_rows import JUDGED
from station.store._documents import Documents
from station.store._entry import unpack
from station.store._journal import Journal, entries_of, locked_head
from station.store._records import Filter
from station.store._tables import documents, journal, lots, records

_FLAGS_PER_ENTRY = 500


class Reviews:
    def __init__(self, log: Journal, shelf: Documents) -> None:
        self._journal, self._database, self._documents = log, log.database, shelf

    def decide(self, ids: Sequence[str], decision: Decision, reason: str, actor: str) -> None:
        """On all of the records, or on none."""
        wanted = tuple(dict.fromkeys(map(printable, ids)))
        its_lot = (lots.c.name == records.c.lot) & (lots.c.station == records.c.station)
        query = (
            select(records, lots.c.state).outerjoin(lots, its_lot).where(records.c.id.in_(wanted))
        )
        with self._journal.writing() as writer:
            # Or a bench's entry could be numbered after ours and still take effect before it.
            owners = select(records.c.station).where(records.c.id.in_(wanted)).distinct()
            for station in sorted(writer.connection.scalars(owners)):
                locked_head(self._database, writer.connection, station)
            found = {row.id: row for row in writer.connection.execute(query)}
            for record_id in wanted:
                if record_id not in found:
                    raise NotFoundError(
                        say("unknown_record", "There is no record {id}.", id=record_id)
                    )
                _require_decidable(found[record_id], decision)
            writer.append(Decided(records=wanted, decision=decision, reason=reason), actor)

    def touched(self, tooling: str, since: date) -> dict[str, int]:
        """How many parts of each lot were judged with the tooling, from that day on."""
        query = select(records.c.lot, func.count()).where(*self._judged_with(tooling, since))
        with self._database.reading() as connection:
            by_lot = query.group_by(records.c.lot).order_by(func.min(records.c.number))
            return {row[0]: row[1] for row in connection.execute(by_lot)}

    def recall(self, tooling: str, since: date, reason: str, actor: str) -> int:
        """Stop the tooling, and flag what it judged: in batches, so that the bench can go on."""
        newest = self._documents.newest(DocumentKind.TOOLING, tooling).ref
        self._journal.append(ToolRecalled(tooling=newest, since=since, reason=reason), actor)
        query = select(records.c.number, records.c.id).where(*self._judged_with(tooling, since))
        query, last, total = query.order_by(records.c.number).limit(_FLAGS_PER_ENTRY), 0, 0
        while True:
            with self._journal.writing() as writer:
                if not (
                    rows := writer.connection.execute(query.where(records.c.number > last)).all()
                ):
                    return total
                writer.append(
                    Suspected(tooling=tooling, records=tuple(row.id for row in rows)), actor
                )
            last, total = rows[-1].number, total + len(rows)

    def recalled(self, tooling: Version) -> bool:
        with self._database.reading() as connection:
            return recall_blocker(connection, self._journal.station, tooling) is not None

    def _judged_with(self, tooling: str, since: date) -> list[ColumnElement[bool]]:
        wanted = Filter(station=self._journal.station, tooling=tooling, since=since)
        return [*wanted.clauses(), JUDGED | records.c.outcome.is_(None)]


def recall_blocker(connection: Connection, station: str, tooling: Version | None) -> Message | None:
    """A recall holds until a later version of the tooling states a new calibration."""
    if tooling is None:
        return None
    for _, recall in entries_of(connection, ToolRecalled, station):
        if (recalled := recall.tooling).id == tooling.id and (
            tooling.version <= recalled.version
            or _calibration(connection, station, tooling)
            == _calibration(connection, station, recalled)
        ):
            return say(
                "tooling_recalled",
                "{tooling} was found out of calibration. Take it to QA.",
                tooling=tooling.id,
            )
    return None


def _calibration(connection: Connection, station: str, tooling: Version) -> tuple[object, ...]:
    key = (documents.c.station, documents.c.kind, documents.c.name, documents.c.version)
    wanted = (station, DocumentKind.TOOLING.value, tooling.id, tooling.version)
    query = select(journal.c.body).join(documents, documents.c.entry == journal.c.number)
    body = connection.execute(
        query.where(*(column == value for column, value in zip(key, wanted, strict=True)))
    ).scalar_one()
    content = unpack(Imported, body).content
    return tuple(map(content.get, ("calibrated_on", "calibration_due", "certificate")))


def _require_decidable(row: Row[Any], decision: Decision) -> None:
    if row.kind != Kind.PART or not (row.outcome and Outcome(row.outcome).judged):
        raise ConflictError(
            say("no_verdict", "Record {id} has no verdict on a part to decide on.", id=row.id)
        )
    if row.state == LotState.RELEASED:
        raise ConflictError(
            say("lot_released", "The lot {lot} is released. Hold it first.", lot=row.lot)
        )
    if (
        decision is Decision.CONCESSION
        and row.outcome == Outcome.PASS
        and not (row.pending or row.decision)
    ):
        raise ConflictError(
            say("nothing_to_concede", "Record {id} passed and needs no concession.", id=row.id)
        )
