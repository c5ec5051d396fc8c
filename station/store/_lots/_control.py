"""Process control: frozen baselines, and alarms."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, select

from station.model import (
    AlarmAnswered,
    AlarmRaised,
    BaselineFrozen,
    ConflictError,
    JobChosen,
    printable,
    say,
)
from station.store._journal._chain import Journal, entries_of
from station.store._journal._entry import Entry, unpack
from station.store._projections._plant_rows import plant_of
from station.store._queries._histories import job_starts
from station.store._sql._tables import alarms, journal, records

_LAST = 200


@dataclass(frozen=True)
class Alarm:
    raised: AlarmRaised
    station: str
    at: datetime
    first_value: float | None

    @property
    def value(self) -> float | None:
        if self.raised.point is not None:
            return self.raised.point
        return float(self.raised.charted.value) if self.raised.charted else self.first_value

    def is_about(self, characteristic: str, first: str) -> bool:
        return characteristic == (self.raised.charted.name if self.raised.charted else first)


class Control:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def baselines(
        self, recipe: str, station: str | None = None
    ) -> dict[str, tuple[Entry, BaselineFrozen]]:
        """Each characteristic's last baseline. At a plant, a bench has the plant's."""
        here = self._journal.station
        with self._database.reading() as connection:
            frozen = entries_of(connection, BaselineFrozen, station or here)
            if station not in (None, here) and plant_of(connection, station or here) == here:
                frozen += entries_of(connection, BaselineFrozen, here)
        ours = [(entry, event) for entry, event in frozen if event.recipe == recipe]
        return {event.characteristic: (entry, event) for entry, event in ours}

    def job_starts(self, station: str, first: int, last: int) -> list[int]:
        """Between those two entries, and the last one before them."""
        before = select(journal.c.number).where(
            journal.c.kind == JobChosen.kind,
            journal.c.station + "" == station,
            journal.c.number < first,
        )
        with self._database.reading() as connection:
            start = connection.scalar(before.order_by(journal.c.number.desc()).limit(1)) or 0
            return [start, *job_starts(connection, station, first, last)]

    def open_alarms(self, recipe: str | None = None) -> list[Alarm]:
        """Oldest first: all of them, or this station's for one recipe."""
        wanted: list[ColumnElement[bool]] = [alarms.c.answer.is_(None)]
        if recipe:
            wanted += [alarms.c.recipe == recipe, alarms.c.station == self._journal.station]
        return self._alarms(*wanted)

    def alarms_of(self, recipe: str, station: str) -> list[Alarm]:
        """The last ones, answered or not."""
        return self._alarms(alarms.c.recipe == recipe, alarms.c.station == station, most=_LAST)

    def last_alarms(self) -> list[Alarm]:
        return self._alarms(most=_LAST)

    def _alarms(self, *wanted: ColumnElement[bool], most: int | None = None) -> list[Alarm]:
        query = (
            select(journal.c.body, journal.c.station, journal.c.at, records.c.value)
            .join_from(alarms, journal, alarms.c.entry == journal.c.number)
            .outerjoin(records, records.c.id == alarms.c.record)
            .where(*wanted)
            .order_by(alarms.c.entry.desc())
        )
        rows = self._database.rows(query.limit(most))
        return [
            Alarm(unpack(AlarmRaised, body), station, datetime.fromisoformat(at), value)
            for body, station, at, value in reversed(rows)
        ]

    def answer(self, answer: AlarmAnswered, actor: str) -> None:
        mine = alarms.c.station == self._journal.station
        named = alarms.c.id == printable(answer.alarm)
        unanswered = select(alarms.c.entry).where(alarms.c.answer.is_(None), named, mine)
        with self._journal.writing() as writer:
            if not writer.connection.scalar(unanswered):
                raise ConflictError(say("no_alarm", "This alarm is not open on this bench."))
            writer.append(answer, actor)
