"""Studies. There are few, so they are read straight from the journal."""

from decimal import Decimal

from station.model import (
    ConflictError,
    Kind,
    NotFoundError,
    Record,
    StoredStudy,
    Study,
    StudyClosed,
    StudyOpened,
    printable,
    say,
)
from station.store._journal._chain import Journal, entries_of
from station.store._queries._filter import Filter
from station.store._queries._records import Records


class Studies:
    def __init__(self, log: Journal, records: Records) -> None:
        self._journal, self._records = log, records

    def open(self, study: Study, author: str) -> None:
        self._journal.append(StudyOpened(study=study), author)

    def close(self, ending: StudyClosed, actor: str) -> None:
        with self._journal.writing() as writer:
            closed = entries_of(writer.connection, StudyClosed)
            if any(event.study == ending.study for _, event in closed):
                raise ConflictError(say("study_closed", "This study is over. End the job."))
            writer.append(ending, actor)

    def all(self, station: str | None = None) -> list[StoredStudy]:
        """Newest first."""
        with self._journal.database.reading() as connection:
            opened = entries_of(connection, StudyOpened, station)
            closed = {
                event.study: (event, entry.time, entry.number)
                for entry, event in entries_of(connection, StudyClosed, station)
            }
        studies = []
        for entry, event in reversed(opened):
            end = closed.get(event.study.id, ())
            studies.append(StoredStudy(event.study, entry.station, entry.actor, entry.time, *end))
        return studies

    def get(self, study_id: str) -> StoredStudy:
        for stored in self.all():
            if stored.study.id == study_id:
                return stored
        raise NotFoundError(
            say("unknown_study", "There is no study {id}.", id=printable(study_id)[:64])
        )

    def strokes(self, stored: StoredStudy) -> list[Record | None]:
        """The record that fills each slot. One that is invalid or suspect fills none."""
        if stored.ending and stored.finished:
            return [self._records.get(record) for record in stored.ending.records]
        slots: list[Record | None] = [None] * len(stored.study.slots)
        wanted = Filter(kind=Kind.STUDY, lot=stored.study.job.lot, suspect=False)
        for record in self._records.stream(wanted):
            if record.verdict.outcome.judged and record.cycle.slot is not None:
                slots[record.cycle.slot] = record
        return slots

    def values(self, stored: StoredStudy) -> list[Decimal | None]:
        return [stored.study.value_of(each) if each else None for each in self.strokes(stored)]
