"""Finds lots, and writes about them only if they have not changed since they were read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any

from pydantic import ValidationError
from sqlalchemy import ColumnElement, Connection, Row, func, literal_column, select

from station.lots import AuditEvent, Summary, alike
from station.model import ConflictError, Job, LotState, NotFoundError, printable, say
from station.store._journal._chain import Journal, Writer, locked_head
from station.store._journal._entry import Head
from station.store._projections._lot_rows import Stale
from station.store._queries._histories import audit_events_on
from station.store._sql._file import as_stored, damaged
from station.store._sql._tables import jobs, lots, records


class OvertakenError(ConflictError):
    """The lot changed between a look at it and a write."""


@dataclass(frozen=True)
class Lot:
    """`changed` is the last entry that affects it; `shaken` ignores ordinary cycles."""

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
        """The stored summary, which may be stale; see `Evaluations.fresh`."""
        try:
            return Summary.model_validate_json(self.kept or "{}")
        except ValidationError as error:
            if not self.stale:
                raise damaged("a lot’s summary cannot be read") from error
            return Summary()  # Another release's, in its own form.

    @property
    def in_doubt(self) -> bool:
        return self.state is LotState.RELEASED and bool(self.summary.findings)

    @property
    def is_stopped(self) -> bool:
        """Whether there is a reason not to ship it, other than that it is unfinished."""
        is_withdrawn = self.ever_released and self.state is not LotState.RELEASED
        return (
            self.in_doubt or is_withdrawn or self.state is LotState.HELD or self.state.is_given_up
        )


class Lots:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def named(self, names: Sequence[str]) -> list[Lot]:
        """This station's."""
        return self.where(lots.c.station == self._journal.station, lots.c.name.in_(names))

    def numbered(self, numbers: Sequence[int]) -> list[Lot]:
        return self.where(lots.c.first.in_(numbers)) if numbers else []

    def get(self, name: str, station: str | None = None) -> Lot:
        # A name may have unprintable characters, such as a no-break space, but no NUL or surrogate.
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
        found = self.where(lots.c.name == name, mine)
        return found[0] if found else None

    def alike(self, name: str) -> list[Lot]:
        """This station's lots of that name, or of a name that may have been mistyped as it."""
        mine = select(lots.c.first, lots.c.name).where(lots.c.station == self._journal.station)
        named = self._database.rows(mine)
        places = alike(name, [row.name for row in named])
        return self.numbered([named[place].first for place in places])

    def jobs(self, lot: Lot) -> list[Job]:
        """Newest first."""
        query = select(jobs.c.content).where(jobs.c.lot == lot.number).order_by(jobs.c.entry.desc())
        with as_stored("a job"):
            return list(map(Job.model_validate_json, self._database.values(query)))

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
        wanted: list[ColumnElement[bool]] = []
        if recipe:
            wanted.append(lots.c.first.in_(select(jobs.c.lot).where(jobs.c.recipe == recipe)))
        if since:
            wanted.append(opened >= since.isoformat())
        if until:
            wanted.append(opened <= until.isoformat())
        if before:
            wanted.append(lots.c.first < before)
        if state:
            wanted.append(lots.c.state == state.value)
        if station:
            wanted.append(lots.c.station == station)
        if words:
            wanted.append(_has(lots.c.words, words))
        if with_findings:
            wanted.append(lots.c.findings > literal_column("0"))
        return self.where(*wanted, limit=limit)

    def running(self, station: str | None = None) -> list[Lot]:
        """The lots in progress that may have a run: by their summary, or for want of one."""
        has_runs = lots.c.summary.contains('"runs":[') | (lots.c.stale == Stale.YES.value)
        owner = [lots.c.station == station] if station else []
        return self.where(lots.c.state == LotState.OPEN.value, has_runs, *owner)

    def mentioning(self, words: str, most: int) -> tuple[list[Lot], list[Lot]]:
        """The newest lots found by name, customer or order, and those by certificate number."""
        named, certified = _has(lots.c.words, words), _has(lots.c.certificates, words)
        query = select(lots.c.first, named, certified).where(named | certified)
        rows = self._database.rows(query.order_by(lots.c.first.desc()))
        by_name = [number for number, found, _ in rows if found]
        by_certificate = [number for number, _, found in rows if found]
        return self.numbered(by_name[:most]), self.numbered(by_certificate[:most])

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

    def changes_by_recipe(self, after: int) -> dict[str, int]:
        """For each recipe, a figure that changes with each later audit event on its lots."""
        query = select(jobs.c.recipe, func.sum(lots.c.shaken)).where(lots.c.shaken > after)
        query = query.join(lots, lots.c.first == jobs.c.lot).group_by(jobs.c.recipe)
        return {recipe: int(figure) for recipe, figure in self._database.rows(query)}

    def where(self, *wanted: ColumnElement[bool], limit: int | None = None) -> list[Lot]:
        query = select(lots).where(*wanted).order_by(lots.c.first.desc()).limit(limit)
        return [lot_of(row) for row in self._database.rows(query)]

    def audit_events(self, lot: Lot) -> list[AuditEvent[Any]]:
        """All that people did about it, oldest first."""
        with self._database.reading() as connection:
            return audit_events_on(connection, lot.number)

    @contextmanager
    def amending(self, *seen: Lot, exactly: bool = False) -> Iterator[tuple[Writer, Head]]:
        """Open a write, unless the lots have changed. New cycles are a change only with `exactly`.

        Their benches' chains are locked meanwhile. Otherwise an entry of theirs could be numbered
        after ours and still take effect before it. The head is that of the first lot's bench.
        """
        with self._journal.writing() as writer:
            owners = sorted({lot.station for lot in seen})
            heads = {name: locked_head(writer.connection, name) for name in owners}
            for lot in seen:
                now = read_lot(writer.connection, lot.number)
                if not now or now.shaken != lot.shaken or (exactly and now.changed != lot.changed):
                    raise OvertakenError(LOT_CHANGED)
            yield writer, heads[seen[0].station]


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
