"""Finding lots, and writing about them on what was last seen of them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, func, literal_column, select

from station.lots import AuditEvent, Summary, alike
from station.model import ConflictError, Job, LotState, NotFoundError, printable, say
from station.store._journal._chain import Head, Journal, Writer, locked_head
from station.store._projections._lot_rows import Stale
from station.store._queries._histories import audit_events_on
from station.store._sql._tables import jobs, lots, records


class OvertakenError(ConflictError):
    """The lot changed between a look at it and a write."""


@dataclass(frozen=True)
class Lot:
    """`changed` is the last entry that bears on it; `shaken`, the last that is no mere cycle."""

    name: str
    station: str
    state: LotState
    ever_released: bool
    number: int
    recipe: str
    opened_at: datetime
    changed: int
    shaken: int
    stale: Stale
    kept: str | None = field(repr=False)

    @cached_property
    def summary(self) -> Summary:
        """As it was last worked out; see `Standings.fresh`."""
        return Summary.model_validate_json(self.kept) if self.kept else Summary()

    @property
    def in_doubt(self) -> bool:
        return self.state is LotState.RELEASED and bool(self.summary.findings)

    @property
    def is_stopped(self) -> bool:
        """Not merely unfinished: something speaks against shipping it."""
        return self.in_doubt or self.state is LotState.HELD or self.state.is_given_up


class Lots:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def get(self, name: str, station: str | None = None) -> Lot:
        # A name may hold what does not print, such as a no-break space; but not these.
        name = re.sub(r"[\0\ud800-\udfff]", "?", name)
        owner = [lots.c.station == printable(station)] if station else []
        found = self.where(lots.c.name == name, *owner)
        if not found:
            raise NotFoundError(say("unknown_lot", "There is no lot {lot}.", lot=printable(name)))
        if len(found) > 1:
            raise NotFoundError(
                say(
                    "which_station",
                    "Several benches have a lot {lot}. Name one of: {stations}.",
                    lot=name,
                    stations=", ".join(sorted(lot.station for lot in found)),
                )
            )
        return found[0]

    def own(self, name: str, station: str | None = None) -> Lot | None:
        mine = lots.c.station == (station or self._journal.station)
        return next(iter(self.where(lots.c.name == name, mine)), None)

    def alike(self, name: str) -> list[Lot]:
        """This station's lots of that name, or of one that it may be a slip for."""
        mine = select(lots.c.first, lots.c.name).where(lots.c.station == self._journal.station)
        with self._database.reading() as connection:
            named = connection.execute(mine).all()
        places = alike(name, [its for _, its in named])
        return self._numbered([named[place].first for place in places])

    def jobs(self, lot: Lot) -> list[Job]:
        """Newest first."""
        query = select(jobs.c.content).where(jobs.c.lot == lot.number).order_by(jobs.c.entry.desc())
        with self._database.reading() as connection:
            return list(map(Job.model_validate_json, connection.scalars(query)))

    def page(
        self,
        limit: int,
        before: int | None = None,
        *,
        state: LotState | None = None,
        station: str | None = None,
        words: str | None = None,
        with_findings: bool = False,
        recipe: str | None = None,
        since: date | None = None,
        until: date | None = None,
    ) -> list[Lot]:
        """Newest first; `before` is a lot's number. The dates are those on which it opened."""
        opened = func.substr(lots.c.opened_at, 1, 10)
        made = lots.c.first.in_(select(jobs.c.lot).where(jobs.c.recipe == recipe))
        wanted = [
            *([made] if recipe else []),
            *([opened >= since.isoformat()] if since else []),
            *([opened <= until.isoformat()] if until else []),
            *([lots.c.first < before] if before else []),
            *([lots.c.state == state.value] if state else []),
            *([lots.c.station == station] if station else []),
            *([_has(lots.c.words, words)] if words else []),
            *([lots.c.findings > literal_column("0")] if with_findings else []),
        ]
        return self.where(*wanted, limit=limit)

    def mentioning(self, words: str, most: int) -> tuple[list[Lot], list[Lot]]:
        """The newest by name, customer or order; and by a certificate's number. In one pass."""
        named, certified = _has(lots.c.words, words), _has(lots.c.certificates, words)
        query = select(lots.c.first, named, certified).where(named | certified)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(lots.c.first.desc())).all()
        return (
            self._numbered([number for number, found, _ in rows if found][:most]),
            self._numbered([number for number, _, found in rows if found][:most]),
        )

    def of_records(self, ids: Sequence[str]) -> list[Lot]:
        theirs = select(jobs.c.lot).join(records, records.c.job == jobs.c.entry)
        return self.where(lots.c.first.in_(theirs.where(records.c.id.in_(ids))))

    def of_recipe(
        self, recipe: str, after: int, most: int, benches: Sequence[str] = ()
    ) -> list[Lot]:
        """This station's last lots of a recipe since that entry, or those benches'."""
        mine = jobs.c.station.in_(benches or [self._journal.station]) & (jobs.c.recipe == recipe)
        theirs = lots.c.first.in_(select(jobs.c.lot).where(mine, jobs.c.entry > after))
        return self.where(theirs, lots.c.first > after, limit=most)

    def stirred(self, after: int) -> dict[str, int]:
        """By recipe, a figure that changes with each deed on its lots after that entry."""
        query = select(jobs.c.recipe, func.sum(lots.c.shaken)).join(
            lots, lots.c.first == jobs.c.lot
        )
        query = query.where(lots.c.shaken > after).group_by(jobs.c.recipe)
        with self._database.reading() as connection:
            return {recipe: int(figure) for recipe, figure in connection.execute(query)}

    def where(self, *wanted: ColumnElement[bool], limit: int | None = None) -> list[Lot]:
        query: Select[Any] = select(lots).where(*wanted).order_by(lots.c.first.desc()).limit(limit)
        with self._database.reading() as connection:
            return [lot_of(row) for row in connection.execute(query)]

    def audit_events(self, lot: Lot) -> list[AuditEvent[Any]]:
        """All that people did about it, oldest first."""
        with self._database.reading() as connection:
            return audit_events_on(connection, lot.number)

    @contextmanager
    def amending(self, *seen: Lot, exactly: bool = False) -> Iterator[tuple[Writer, Head]]:
        """A write on lots that are still as they were seen: `exactly`, or but for more cycles.

        Their benches' chains are held meanwhile, or an entry of theirs could be numbered after
        ours and still take effect before it. The head is that of the first lot's bench.
        """
        with self._journal.writing() as writer:
            owners = sorted({lot.station for lot in seen})
            heads = {each: locked_head(self._database, writer.connection, each) for each in owners}
            for lot in seen:
                now = read_lot(writer.connection, lot.number)
                if not now or now.shaken != lot.shaken or (exactly and now.changed != lot.changed):
                    raise OvertakenError(LOT_CHANGED)
            yield writer, heads[seen[0].station]

    def _numbered(self, numbers: Sequence[int]) -> list[Lot]:
        return self.where(lots.c.first.in_(numbers)) if numbers else []


LOT_CHANGED = say("stale", "The lot has changed since you opened this. Look at it again.")


def _has(column: ColumnElement[str], words: str) -> ColumnElement[bool]:
    return column.contains(words.casefold(), autoescape=True)


def read_lot(connection: Connection, number: int) -> Lot | None:
    row = connection.execute(select(lots).where(lots.c.first == number)).first()
    return lot_of(row) if row else None


def lot_of(row: Row[Any]) -> Lot:
    return Lot(
        name=row.name,
        station=row.station,
        state=LotState(row.state),
        ever_released=row.ever_released,
        number=row.first,
        recipe=row.recipe,
        opened_at=datetime.fromisoformat(row.opened_at),
        changed=row.changed,
        shaken=row.shaken,
        stale=Stale(row.stale),
        kept=row.summary,
    )
