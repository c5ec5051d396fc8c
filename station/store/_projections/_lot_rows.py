"""How entries open, rename and touch the rows of `lots` and `jobs`."""

from enum import IntEnum
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, bindparam, case, select

from station.model import DocumentKind, Job, LotCorrected, LotState
from station.store._journal._entry import Entry
from station.store._sql._tables import dispositions, job_devices, jobs, lots, mentions, records


class Stale(IntEnum):
    """How far a lot's stored evaluation is behind its history."""

    NO = 0
    # More parts have passed, which a list may show a moment late.
    SLIGHTLY = 1
    YES = 2


# The lot of a study's job.
NO_LOT = 0

_NAMED = (lots.c.name == bindparam("lot")) & (lots.c.station == bindparam("owner"))
_LOT = select(lots.c.first, lots.c.state).where(_NAMED)
_SAME_JOB = jobs.c.content == bindparam("text")
_JOB_OF_A_LOT = select(jobs.c.entry).join(lots, lots.c.first == jobs.c.lot).where(_NAMED, _SAME_JOB)
_JOB_OF_A_STUDY = select(jobs.c.entry).where(jobs.c.lot == NO_LOT, _SAME_JOB)
_GROWN = (
    lots.update()
    .where(_NAMED)
    .values(
        changed=bindparam("entry"),
        stale=case((lots.c.stale > bindparam("how"), lots.c.stale), else_=bindparam("how")),
    )
)


def lot_key(lot: int) -> str:
    """A lot's key in `mentions`. It stays the same if the lot is renamed."""
    return f"lot/{lot}"


def lot_row(connection: Connection, station: str, name: str) -> Row[Any, Any] | None:
    return connection.execute(_LOT, {"lot": name, "owner": station}).first()


def job_number(connection: Connection, entry: Entry, job: Job) -> int:
    """Give the job's number. A new job is stored first, and its lot opened if that is new too."""
    content = job.model_dump_json(exclude_defaults=True)
    wanted = {"lot": job.lot, "owner": entry.station, "text": content}
    known = connection.scalar(_JOB_OF_A_STUDY if job.study else _JOB_OF_A_LOT, wanted)
    if known:
        return int(known)
    lot = NO_LOT if job.study else _opened(connection, entry, job)
    row = {"entry": entry.number, "station": entry.station, "content": content}
    row |= {"lot": lot, "recipe": job.recipe.id}
    if job.tooling:
        row |= {"tooling": job.tooling.id, "tooling_version": job.tooling.version}
    connection.execute(jobs.insert(), row)
    if job.trace or job.melt:  # They are found only once the lot's evaluation has them.
        note_growth(connection, entry.station, job.lot, entry.number, Stale.YES)
    for device in (*job.devices, job.standard) if job.standard else job.devices:
        fitted = {"device": device.id, "job": entry.number, "version": device.version}
        connection.execute(job_devices.insert(), fitted)
    return entry.number


def _opened(connection: Connection, entry: Entry, job: Job) -> int:
    known = lot_row(connection, entry.station, job.lot)
    if known:
        return int(known.first)
    row = {
        "name": job.lot,
        "station": entry.station,
        "recipe": job.recipe.id,
        "opened_at": entry.at,
    }
    numbers = dict.fromkeys(("first", "changed", "shaken"), entry.number)
    new = {"state": LotState.OPEN.value, "ever_released": False, "stale": Stale.YES, "findings": 0}
    connection.execute(lots.insert(), row | numbers | new)
    return entry.number


def note_growth(connection: Connection, station: str, name: str, entry: int, how: Stale) -> None:
    connection.execute(_GROWN, {"lot": name, "owner": station, "entry": entry, "how": int(how)})


def mark_stale(connection: Connection, entry: int, *which: ColumnElement[bool]) -> None:
    """Note that something other than one more cycle has happened to these lots."""
    change = lots.update().values(changed=entry, shaken=entry, stale=int(Stale.YES))
    connection.execute(change.where(*which))


def with_tool(name: str, least: int = 1, most: int = 2**31 - 1) -> ColumnElement[bool]:
    """The jobs that had one of these versions of the tooling or device."""
    fitted = select(job_devices.c.job).where(
        job_devices.c.device == name, job_devices.c.version.between(least, most)
    )
    as_tooling = (jobs.c.tooling == name) & jobs.c.tooling_version.between(least, most)
    return as_tooling | jobs.c.entry.in_(fitted)


def with_document(kind: DocumentKind, name: str) -> ColumnElement[bool]:
    return jobs.c.recipe == name if kind is DocumentKind.RECIPE else with_tool(name)


def mention(connection: Connection, entry: Entry, lot: int) -> None:
    connection.execute(mentions.insert(), {"record": lot_key(lot), "entry": entry.number})
    mark_stale(connection, entry.number, lots.c.first == lot)


def rename(connection: Connection, entry: int, lot: int, event: LotCorrected) -> int:
    """Rename a lot, or merge it into one that has the new name. Gives the resulting lot."""
    station, old, new = event.station, event.lot, event.name or event.lot
    mark_stale(connection, entry, lots.c.first == lot)  # Locks it before its dispositions.
    ours = (records.c.lot == old) & (records.c.station == station)
    connection.execute(records.update().where(ours).values(lot=new))
    other = lot_row(connection, station, new)
    if not other:
        connection.execute(lots.update().where(lots.c.first == lot).values(name=new))
        return lot
    for table in (jobs, dispositions):
        connection.execute(table.update().where(table.c.lot == lot).values(lot=other.first))
    both = select(mentions.c.entry).where(mentions.c.record == lot_key(other.first))
    moving = mentions.c.record == lot_key(lot)
    connection.execute(mentions.delete().where(moving, mentions.c.entry.in_(both)))
    connection.execute(mentions.update().where(moving).values(record=lot_key(other.first)))
    connection.execute(lots.delete().where(lots.c.first == lot))
    return int(other.first)
