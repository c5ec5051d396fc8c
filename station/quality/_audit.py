"""Checks the journal, and judges every cycle again from its evidence."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from station.methods import assess
from station.model import Cycle, Finished, NotFoundError, Started, Verdict, Zero
from station.quality._setups import Setups
from station.store import Entry, Store


class Audit:
    """`findings` gives a sentence for each difference; the counts are whole once it ends."""

    def __init__(self, store: Store, progress: Callable[[], None] = lambda: None) -> None:
        self.entries = self.verdicts = 0
        self._store, self._setups, self._progress = store, Setups(store), progress
        self._open: dict[str, Cycle] = {}
        self._stored_zero = lru_cache(maxsize=256)(self._zero_of)

    def findings(self) -> Iterator[str]:
        return self._store.verify(self._examine)

    def _examine(self, entry: Entry) -> Iterator[str]:
        self.entries += 1
        self._progress()
        match entry.event:
            case Started(cycle=cycle):
                self._open[cycle.id] = cycle
                if cycle.zero and cycle.zero != self._stored_zero(cycle.zero.record):
                    yield f"Record {cycle.id} cites a zero that {cycle.zero.record} did not give."
            case Finished(record=record, verdict=stored):
                self.verdicts += 1
                if cycle_begun := self._open.pop(record, None):
                    yield from self._judge_again(cycle_begun, entry, stored)
                else:
                    yield f"Record {record} has a verdict with no start before it."

    def _judge_again(self, cycle: Cycle, entry: Entry, stored: Verdict) -> Iterator[str]:
        again = assess(self._setups.of(cycle), cycle, entry.attached()).verdict
        for (aspect, was), now in zip(_gist(stored).items(), _gist(again).values(), strict=True):
            if was != now:
                yield f"Record {cycle.id} has the {aspect} {was}; its evidence gives {now}."

    def _zero_of(self, record_id: str) -> Zero | None:
        try:
            return self._store.records.get(record_id).verdict.zero
        except NotFoundError:
            return None


def _gist(verdict: Verdict) -> dict[str, object]:
    """All but the wording, which a later release may improve."""
    return {
        "outcome": verdict.outcome.value,
        "reasons": [reason.code for reason in verdict.reasons],
        "flags": [flag.value for flag in verdict.flags],
        "values": [f"{c.name} {c.value} ({c.lower} to {c.upper})" for c in verdict.characteristics],
        "zero": verdict.zero,
    }
