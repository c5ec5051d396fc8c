"""Lots: their state, and what their records add up to."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, func, select

from station.model import (
    Decision,
    Kind,
    LotChanged,
    LotState,
    NotFoundError,
    Outcome,
    Started,
    printable,
    say,
)
from station.store._cycle_rows import IS_PART
from station.store._entry import Entry, unpack
from station.store._journal import Journal, locked_head
from station.store._projection import lot_key
from station.store._records import mentioning
from station.store._tables import journal, lots, records


@dataclass(frozen=True)
class Lot:
    name: str
    station: str
    state: LotState
    ever_released: bool
    number: int
    recipe: str
    opened_at: datetime


@dataclass(frozen=True)
class Tally:
    """Each part is accepted, rejected or in doubt. The other figures count records."""

    accepted: int
    conceded: int
    rejected: int
    in_doubt: int
    voided: int
    repeats: int
    no_verdict: int
    pending: int
    doubts: int
    unchecked: int
    awaited: int
    contradicted: int
    unfinished: int
    operators: tuple[str, ...]

    @property
    def parts(self) -> int:
        return self.accepted + self.rejected + self.in_doubt


_LOTS: Select[Any] = select(lots, journal.c.body).join(journal, journal.c.number == lots.c.first)


class Lots:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def get(self, name: str, station: str | None = None) -> Lot:
        with self._database.reading() as connection:
            return _find(connection, name, station)

    def page(
        self, state: LotState | None, station: str | None, limit: int, before: int | None
    ) -> list[Lot]:
        """Newest first; `before` is a lot's number."""
        query = _LOTS.order_by(lots.c.first.desc()).limit(limit)
        query = query.where(lots.c.state == state.value) if state else query
        query = query.where(lots.c.station == station) if station else query
        query = query.where(lots.c.first < before) if before else query
        with self._database.reading() as connection:
            return [_lot(row) for row in connection.execute(query)]

    def tally(self, lot: Lot) -> Tally:
        with self._database.reading() as connection:
            return _tally(connection, lot)

    def changes(self, lot: Lot) -> list[tuple[Entry, LotChanged]]:
        entries = mentioning(self._database, lot_key(lot.station, lot.name))
        return [(entry, event) for entry in entries if isinstance(event := entry.event, LotChanged)]

    def change(
        self,
        lot: Lot,
        state: LotState,
        reason: str | None,
        actor: str,
        allow: Callable[[Lot, Tally], None],
    ) -> None:
        """`allow` may refuse; nothing is added to the lot between its look and the change."""
        with self._journal.writing() as writer:
            connection = writer.connection
            head = locked_head(self._database, connection, lot.station)
            current = _find(connection, lot.name, lot.station)
            allow(current, _tally(connection, current))
            event = LotChanged(
                station=lot.station, lot=lot.name, state=state, reason=reason, head=str(head)
            )
            writer.append(event, actor)


def _find(connection: Connection, name: str, station: str | None) -> Lot:
    name = printable(name)
    query = _LOTS.where(lots.c.name == name)
    rows = connection.execute(
        query.where(lots.c.station == printable(station)) if station else query
    ).all()
    if not rows:
        raise NotFoundError(say("unknown_lot", "There is no lot {lot}.", lot=name))
    if len(rows) > 1:
        stations = ", ".join(sorted(row.station for row in rows))
        raise NotFoundError(
            say(
                "which_station",
                "Several benches have a lot {lot}. Name one of: {stations}.",
                lot=name,
                stations=stations,
            )
        )
    return _lot(rows[0])


def _lot(row: Row[Any]) -> Lot:
    cycle = unpack(Started, row.body).cycle
    state = LotState(row.state)
    return Lot(
        row.name,
        row.station,
        state,
        row.ever_released,
        row.first,
        cycle.job.recipe.id,
        cycle.started_at,
    )


def _tally(connection: Connection, lot: Lot) -> Tally:
    ours = (records.c.lot == lot.name) & (records.c.station == lot.station)
    names = ("outcome", "decision", "counts", "pending", "doubt", "zero", "operator", "recipe")
    columns = [*(records.c[name] for name in names), records.c.attempt]
    groups = connection.execute(
        select(func.count().label("n"), *columns).where(ours, IS_PART).group_by(*columns)
    ).all()
    checks = (records.c.kind == Kind.ZERO.value) & (records.c.outcome == Outcome.PASS.value)
    checked = {None, *connection.scalars(select(records.c.zero).where(ours, checks))}

    def count(wanted: Callable[[Row[Any]], object]) -> int:
        return sum(group.n for group in groups if wanted(group))

    return Tally(
        accepted=count(_is_accepted),
        conceded=count(lambda g: g.counts and g.decision == Decision.CONCESSION),
        rejected=count(lambda g: g.counts and not g.doubt and not _is_accepted(g)),
        in_doubt=count(lambda g: g.counts and g.doubt),
        voided=count(lambda g: g.decision == Decision.VOID),
        repeats=count(lambda g: g.attempt > 1),
        no_verdict=count(lambda g: g.outcome and not Outcome(g.outcome).judged),
        pending=count(lambda g: g.pending),
        doubts=count(lambda g: g.doubt),
        unchecked=count(
            lambda g: g.counts and g.zero not in checked and g.decision != Decision.REJECT
        ),
        awaited=_awaited(connection, ours)
        if count(lambda g: g.decision == Decision.REMEASURE)
        else 0,
        contradicted=_contradicted(connection, ours) if len({g.recipe for g in groups}) > 1 else 0,
        unfinished=count(lambda g: g.outcome is None),
        operators=tuple(sorted({group.operator for group in groups if group.outcome})),
    )


def _is_accepted(group: Row[Any]) -> bool:
    passed = group.outcome == Outcome.PASS and group.decision is None and not group.doubt
    return bool(group.counts and (passed or group.decision == Decision.CONCESSION))


def _contradicted(connection: Connection, ours: ColumnElement[bool]) -> int:
    """Numbered parts that one recipe accepts and another rejects."""
    parts = connection.execute(
        select(records).where(ours, records.c.counts, records.c.serial.is_not(None))
    ).all()
    accepted = {part.serial for part in parts if _is_accepted(part)}
    return len(accepted & {part.serial for part in parts if not _is_accepted(part)})


def _awaited(connection: Connection, ours: ColumnElement[bool]) -> int:
    """Numbered parts that QA wants measured again. One with no number cannot be followed."""
    parts = select(records.c.recipe, records.c.serial).where(
        ours, IS_PART, records.c.serial.is_not(None)
    )
    asked = set(connection.execute(parts.where(records.c.decision == Decision.REMEASURE.value)))
    return len(asked - set(connection.execute(parts.where(records.c.counts))))
