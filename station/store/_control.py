"""Process control: frozen baselines, and alarms."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from station.model import AlarmAnswered, AlarmRaised, BaselineFrozen, ConflictError, printable, say
from station.store._entry import Entry, unpack
from station.store._journal import Journal, entries_of
from station.store._tables import alarms, journal


@dataclass(frozen=True)
class Alarm:
    raised: AlarmRaised
    station: str
    at: datetime


class Control:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def baseline(
        self, recipe: str, station: str | None = None
    ) -> tuple[Entry, BaselineFrozen] | None:
        with self._database.reading() as connection:
            frozen = entries_of(connection, BaselineFrozen, station or self._journal.station)
        return next((pair for pair in reversed(frozen) if pair[1].recipe == recipe), None)

    def open_alarms(self, recipe: str | None = None) -> list[Alarm]:
        """Oldest first: all of them, or this station's for one recipe."""
        query = select(journal.c.body, journal.c.station, journal.c.at).order_by(alarms.c.entry)
        query = query.join_from(alarms, journal, alarms.c.entry == journal.c.number).where(
            alarms.c.answer.is_(None)
        )
        if recipe:
            query = query.where(
                alarms.c.recipe == recipe, alarms.c.station == self._journal.station
            )
        with self._database.reading() as connection:
            return [
                Alarm(unpack(AlarmRaised, body), station, datetime.fromisoformat(at))
                for body, station, at in connection.execute(query)
            ]

    def answer(self, answer: AlarmAnswered, actor: str) -> None:
        mine = (alarms.c.id == printable(answer.alarm)) & (
            alarms.c.station == self._journal.station
        )
        with self._journal.writing() as writer:
            if not writer.connection.scalar(
                select(alarms.c.entry).where(alarms.c.answer.is_(None), mine)
            ):
                raise ConflictError(say("no_alarm", "This alarm is not open on this bench."))
            writer.append(answer, actor)
