"""Walks the journal once: checks each entry's hash, and each result against its evidence."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from decimal import Decimal
from functools import lru_cache

from station.audit._lots import lot_differences
from station.audit._records import RecordAudit
from station.model import (
    Cycle,
    Finished,
    NotFoundError,
    Started,
    Study,
    StudyClosed,
    StudyOpened,
    Zero,
)
from station.store import Entry, Head, Store
from station.studies import conclude, scatter_of


class Audit:
    """`findings` gives a sentence for each difference; the counts are complete once it ends.

    Up to the heads in `since`, entries are only checked against their hashes.
    """

    def __init__(
        self,
        store: Store,
        progress: Callable[[], None] = lambda: None,
        since: Iterable[Head] = (),
        workers: int = 0,
    ) -> None:
        self.entries = self.verdicts = 0
        self._store, self._progress = store, progress
        heads = sorted(since, key=lambda head: head.seq)
        self._covered = {head.station: head.seq for head in heads}
        self._first_new: int | None = None
        self._records = RecordAudit(store, workers)
        self._open: dict[str, Entry] = {}
        # By station: the last start that is covered, whose end may not be.
        self._last_covered: dict[str, Entry] = {}
        self._studies: dict[str, Study] = {}
        self._found: dict[str, Decimal] = {}
        self._stored_zero = lru_cache(maxsize=256)(self._zero_of)

    def findings(self) -> Iterator[str]:
        with closing(self._records):
            yield from self._store.verify(self._progress, self._examine, self._covered)
            yield from self._records.the_rest()
        if self._first_new is not None:
            yield from lot_differences(self._store, self._first_new if self._covered else 0)

    def _examine(self, entry: Entry) -> Iterable[str]:
        self.entries += 1
        if entry.seq <= self._covered.get(entry.station, 0):
            return self._remember(entry)
        self._first_new = self._first_new or entry.number
        start = self._last_covered.pop(entry.station, None)
        if start:
            assert isinstance(start.event, Started)
            self._open[start.event.cycle.id] = start
        match entry.event:
            case Started(cycle=cycle):
                self._open[cycle.id] = entry
                return self._citations(cycle)
            case Finished(record=record):
                self.verdicts += 1
                start = self._open.pop(record, None)
                if start:
                    return self._records.on((start, entry))
                return [f"Record {record} has a verdict with no start before it."]
        return self._of_studies(entry)

    def _remember(self, entry: Entry) -> Iterable[str]:
        """Note what later entries may need of a covered one. For speed, cycles stay packed."""
        if entry.kind == Started.kind:
            self._last_covered[entry.station] = entry
        elif entry.kind == Finished.kind:
            self._last_covered.pop(entry.station, None)
        elif entry.kind in (StudyOpened.kind, StudyClosed.kind):
            return self._of_studies(entry)
        return ()

    def _citations(self, cycle: Cycle) -> Iterator[str]:
        if cycle.zero and cycle.zero != self._stored_zero(cycle.zero.record):
            yield f"Record {cycle.id} cites a zero that {cycle.zero.record} did not give."
        cited = [figure for figure in (cycle.uncertainty, cycle.scatter) if figure]
        if any(figure.value_mm != self._found.get(figure.study) for figure in cited):
            yield f"Record {cycle.id} cites an uncertainty that its study did not find."

    def _of_studies(self, entry: Entry) -> Iterator[str]:
        match entry.event:
            case StudyOpened(study=study):
                self._studies[study.id] = study
            case StudyClosed(records=records) as ending if records:
                study, result = self._studies[ending.study], ending.result
                values = [self._store.records.get(record).value for record in records]
                self._found[study.id] = result.value_mm if result else scatter_of(study, values)
                again = conclude(study, values)
                if again != result:
                    yield f"Study {study.id} has the result {result}; its records give {again}."

    def _zero_of(self, record_id: str) -> Zero | None:
        try:
            return self._store.records.get(record_id).verdict.zero
        except NotFoundError:
            return None
