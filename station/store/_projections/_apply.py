"""How each event changes the derived tables. An audit replays the journal through this too."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import singledispatch
from itertools import groupby

from sqlalchemy import ColumnElement, Connection, func, select

from station.lots import counting, state_after
from station.model import (
    AlarmAnswered,
    AlarmRaised,
    CertificateIssued,
    Decided,
    DeliveryTakenBack,
    DocumentKind,
    Event,
    FindingAnswered,
    FirstOffApproved,
    Imported,
    JobChosen,
    LotChanged,
    LotCorrected,
    LotState,
    OrderPosted,
    PressNoted,
    Purpose,
    Retired,
    StandardSigned,
    StudyClosed,
    Suspected,
    ToolRecalled,
)
from station.store._journal._entry import Entry
from station.store._projections._cycle_rows import (
    CHANGE_RECORD,
    JUDGED,
    OF_CYCLES,
    project_cycles,
    recount,
)
from station.store._projections._lot_rows import (
    NO_LOT,
    job_number,
    lot_row,
    mark_stale,
    mention,
    rename,
    with_document,
    with_tool,
)
from station.store._projections._plant_rows import is_an_echo, project_following
from station.store._sql._tables import alarms, documents, jobs, lots, mentions, orders, records

_LOT_OF_RECORD = select(jobs.c.lot).join(records, records.c.job == jobs.c.entry).distinct()


def project(entries: Iterable[Entry], connection: Connection) -> None:
    for of_cycles, run in groupby(entries, lambda entry: entry.kind in OF_CYCLES):
        if of_cycles:
            project_cycles(list(run), connection)
        else:
            for entry in run:
                if not is_an_echo(entry, connection):
                    _apply(entry.event, entry, connection)
                project_following(entry, connection)


@singledispatch
def _apply(event: Event, entry: Entry, connection: Connection) -> None:
    """Most events are only ever read from the journal itself."""


@_apply.register
def _imported(event: Imported, entry: Entry, connection: Connection) -> None:
    key = {"station": entry.station, "kind": event.document, "name": event.id}
    connection.execute(documents.insert(), key | {"version": event.version, "entry": entry.number})
    if event.version > 1 and event.document is not DocumentKind.RULES:
        _mark_lots_using(connection, entry, with_document(event.document, event.id))


@_apply.register
def _retired(event: Retired, entry: Entry, connection: Connection) -> None:
    if event.origin:
        _mark_lots_using(connection, entry, with_document(event.document, event.id))


@_apply.register
def _job_chosen(event: JobChosen, entry: Entry, connection: Connection) -> None:
    """Open the lot now if the job says anything of it; else its first cycle will."""
    job = event.job
    if job and (job.given() or job.requires or job.purpose is not Purpose.FINAL):
        job_number(connection, entry, job)
        _mention_lot(connection, entry, entry.station, job.lot)


@_apply.register
def _order_posted(event: OrderPosted, entry: Entry, connection: Connection) -> None:
    key = {"station": entry.station, "lot": event.order.lot}
    connection.execute(orders.delete().filter_by(**key))
    if not event.withdrawn:
        connection.execute(orders.insert(), key | {"entry": entry.number})


@_apply.register
def _recalled(event: ToolRecalled, entry: Entry, connection: Connection) -> None:
    _mark_lots_using(connection, entry, with_tool(event.tooling.id))


@_apply.register
def _standard_signed(event: StandardSigned, entry: Entry, connection: Connection) -> None:
    _mark_lots_using(connection, entry, with_tool(event.standard.id))


@_apply.register
def _study_closed(event: StudyClosed, entry: Entry, connection: Connection) -> None:
    if event.result and not event.result.passed:
        mark_stale(connection, entry.number, lots.c.station == entry.station)


@_apply.register
def _suspected(event: Suspected, entry: Entry, connection: Connection) -> None:
    _mention_records(connection, entry, event.records, suspect=True)
    if event.tooling or event.ram:
        _mention_lots_of(connection, entry, event.records)


@_apply.register
def _decided(event: Decided, entry: Entry, connection: Connection) -> None:
    _mention_records(connection, entry, event.records, decision=event.decision.value)
    named = records.c.id.in_(event.records)
    alone = counting([event.decision]) is not None
    connection.execute(records.update().where(named, JUDGED).values(counts=alone))
    for lot, parts in _serials_by_lot(connection, named).items():
        _recount_repeated(connection, records.c.part.in_(parts), records.c.lot + "" == lot)
    _mention_lots_of(connection, entry, event.records)


@_apply.register
def _lot_changed(event: LotChanged, entry: Entry, connection: Connection) -> None:
    row = lot_row(connection, event.station, event.lot)
    if row:
        released = {"ever_released": True} if event.state is LotState.RELEASED else {}
        state = state_after(LotState(row.state), event.state).value
        change = lots.update().where(lots.c.first == row.first).values(state=state, **released)
        connection.execute(change)
        mention(connection, entry, row.first)


@_apply.register
def _lot_corrected(event: LotCorrected, entry: Entry, connection: Connection) -> None:
    row = lot_row(connection, event.station, event.lot)
    if not row:
        return
    lot = rename(connection, entry.number, row.first, event) if event.name else row.first
    if lot != row.first:
        _recount_repeated(connection, records.c.lot == event.name)
    mention(connection, entry, lot)


@_apply.register
def _of_a_lot(
    event: FindingAnswered | CertificateIssued | DeliveryTakenBack | FirstOffApproved | PressNoted,
    entry: Entry,
    connection: Connection,
) -> None:
    _mention_lot(connection, entry, event.station, event.lot)


@_apply.register
def _alarm_raised(event: AlarmRaised, entry: Entry, connection: Connection) -> None:
    row = {"entry": entry.number, "id": event.id, "station": entry.station, "recipe": event.recipe}
    connection.execute(alarms.insert(), row | {"record": event.record})
    _mention_records(connection, entry, [event.record])
    _mention_lots_of(connection, entry, [event.record])


@_apply.register
def _alarm_answered(event: AlarmAnswered, entry: Entry, connection: Connection) -> None:
    unanswered = alarms.update().where(alarms.c.answer.is_(None), alarms.c.id == event.alarm)
    answering = unanswered.values(answer=entry.number).returning(alarms.c.record)
    ids = connection.scalars(answering).all()
    if ids:
        _mention_records(connection, entry, ids)
        _mention_lots_of(connection, entry, ids)


def _mark_lots_using(connection: Connection, entry: Entry, which: ColumnElement[bool]) -> None:
    """Mark as stale those of the station's lots that had such a job."""
    theirs = select(jobs.c.lot).where(jobs.c.station == entry.station, which)
    mark_stale(connection, entry.number, lots.c.first.in_(theirs))


def _serials_by_lot(connection: Connection, which: ColumnElement[bool]) -> dict[str, list[str]]:
    serials = defaultdict(list)
    for row in connection.execute(select(records.c.lot, records.c.part).where(which)):
        if row.part:
            serials[row.lot].append(row.part)
    return serials


def _recount_repeated(connection: Connection, *which: ColumnElement[bool]) -> None:
    same = [records.c[name] for name in ("part", "lot", "recipe", "station")]
    numbered = select(*same).where(*which, records.c.part.is_not(None)).group_by(*same)
    for part in connection.execute(numbered.having(func.count() > 1)).all():
        recount(connection, part._mapping)


def _mention_records(
    connection: Connection, entry: Entry, ids: Sequence[str], **change: object
) -> None:
    if change:
        connection.execute(CHANGE_RECORD, [change | {"record": record} for record in ids])
    connection.execute(mentions.insert(), [{"record": id_, "entry": entry.number} for id_ in ids])


def _mention_lots_of(connection: Connection, entry: Entry, ids: Sequence[str]) -> None:
    for lot in sorted(connection.scalars(_LOT_OF_RECORD.where(records.c.id.in_(ids)))):
        if lot != NO_LOT:
            mention(connection, entry, lot)


def _mention_lot(connection: Connection, entry: Entry, station: str, name: str) -> None:
    row = lot_row(connection, station, name)
    if row:
        mention(connection, entry, row.first)
