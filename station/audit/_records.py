"""Works out stored verdicts again from their evidence, on several cores if there are many."""

import gc
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress

from station.judgement import reassess
from station.model import JUDGEMENT, Finished, Started, Verdict
from station.quality import Setups
from station.runtime.workers import pool_of
from station.store import Entry, Store

# The entries that began and ended a cycle.
Case = tuple[Entry, Entry]
_BATCH, _BATCHES_AHEAD = 250, 4
# A batch is freed whole. Garbage collections in the middle of it would take a tenth of the time.
_GC_THRESHOLD = 200_000
_workers_setups: Setups


class RecordAudit:
    """With no workers, each case is judged here and at once."""

    def __init__(self, store: Store, workers: int) -> None:
        self._setups = Setups(store)
        self._most = workers * _BATCHES_AHEAD
        self._pool = pool_of(workers, _open_store, store) if workers else None
        self._cases: list[Case] = []
        self._sent: deque[tuple[list[Case], Future[list[str]]]] = deque()

    def on(self, case: Case) -> Iterator[str]:
        """Add a case, and give the differences that have been found so far."""
        if self._pool is None:
            yield from _check(self._setups, [case])
            return
        self._cases.append(case)
        if len(self._cases) == _BATCH:
            with suppress(BrokenExecutor):
                self._sent.append((self._cases, self._pool.submit(_in_a_worker, self._cases)))
                self._cases = []
            yield from _check(self._setups, self._cases)
            self._cases = []
        while len(self._sent) > self._most:
            yield from self._oldest()

    def the_rest(self) -> Iterator[str]:
        while self._sent:
            yield from self._oldest()
        yield from _check(self._setups, self._cases)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _oldest(self) -> list[str]:
        cases, answer = self._sent.popleft()
        try:
            return answer.result()
        except BrokenExecutor:  # A worker was killed, perhaps for want of memory.
            return _check(self._setups, cases)


def _open_store(store: Store) -> None:
    global _workers_setups
    _workers_setups = Setups(store)
    gc.freeze()
    gc.set_threshold(_GC_THRESHOLD)


def _in_a_worker(cases: Sequence[Case]) -> list[str]:
    return _check(_workers_setups, cases)


def _check(setups: Setups, cases: Sequence[Case]) -> list[str]:
    differences: list[str] = []
    for case in cases:
        differences += _differences(setups, case)
    return differences


def _differences(setups: Setups, case: Case) -> Iterator[str]:
    start, end = case
    try:
        assert isinstance(start.event, Started)
        assert isinstance(end.event, Finished)
        cycle, stored = start.event.cycle, end.event.verdict
        if cycle.judgement > JUDGEMENT:
            yield f"Record {cycle.id} was judged by a later release. Audit it with that one."
            return
        again = reassess(setups.of(cycle), cycle, end.attached(), stored).verdict
    except Exception as error:  # An altered entry can break anything that reads it.
        yield end.unreadable(error)
        return
    aspects_of = _all_but_the_wording if cycle.judgement == JUDGEMENT else _figures
    recomputed = aspects_of(again)
    for aspect, was in aspects_of(stored).items():
        now = recomputed[aspect]
        if was != now:
            yield f"Record {cycle.id} has the {aspect} {was}; its evidence gives {now}."


def _figures(verdict: Verdict) -> dict[str, object]:
    """The aspects that are compared for the records of every release."""
    return {
        "outcome": verdict.outcome.value,
        "values": [f"{c.name} {c.value} ({c.lower} to {c.upper})" for c in verdict.characteristics],
        "grade": verdict.grade,
        "master's readings": verdict.zero and (verdict.zero.readings, verdict.zero.ram_mm),
    }


def _all_but_the_wording(verdict: Verdict) -> dict[str, object]:
    return _figures(verdict) | {
        "reasons": [reason.code for reason in verdict.reasons],
        "flags": [flag.value for flag in verdict.flags],
        "zero": verdict.zero,
        "uncertainty": verdict.certainty,
        "room to its limits": verdict.room,
        "ram's reading": verdict.ram,
        "bias": verdict.bias,
    }
