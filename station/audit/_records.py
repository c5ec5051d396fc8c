"""Judges stored cycles again, on several cores if there are many."""

import gc
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress

from station.judgement import assess
from station.model import JUDGEMENT, Finished, Started, Verdict
from station.quality import Setups
from station.runtime.workers import pool_of
from station.store import Entry, Store

# The entries that began and ended a cycle.
Case = tuple[Entry, Entry]
_BATCH, _BATCHES_AHEAD = 250, 4
# A batch is freed whole. Collections in the middle of it would take a tenth of the time.
_SELDOM = 200_000
_workers_setups: Setups


class SecondOpinion:
    """With no workers, each case is judged here and at once."""

    def __init__(self, store: Store, workers: int) -> None:
        self._setups, self._most = Setups(store), workers * _BATCHES_AHEAD
        self._pool = pool_of(workers, _open_store, store) if workers else None
        self._cases: list[Case] = []
        self._sent: deque[tuple[list[Case], Future[list[str]]]] = deque()

    def on(self, case: Case) -> Iterator[str]:
        """The differences that are known by now."""
        if self._pool is None:
            yield from self._here([case])
            return
        self._cases.append(case)
        if len(self._cases) == _BATCH:
            with suppress(BrokenExecutor):
                self._sent.append((self._cases, self._pool.submit(_in_a_worker, self._cases)))
                self._cases = []
            yield from self._here(self._cases)
            self._cases = []
        while len(self._sent) > self._most:
            yield from self._oldest()

    def the_rest(self) -> Iterator[str]:
        while self._sent:
            yield from self._oldest()
        yield from self._here(self._cases)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _oldest(self) -> list[str]:
        cases, answer = self._sent.popleft()
        try:
            return answer.result()
        except BrokenExecutor:  # A worker was killed, perhaps for want of memory.
            return self._here(cases)

    def _here(self, cases: Sequence[Case]) -> list[str]:
        return [each for case in cases for each in _differences(self._setups, case)]


def _open_store(store: Store) -> None:
    global _workers_setups
    _workers_setups = Setups(store)
    gc.freeze()
    gc.set_threshold(_SELDOM)


def _in_a_worker(cases: Sequence[Case]) -> list[str]:
    return [each for case in cases for each in _differences(_workers_setups, case)]


def _differences(setups: Setups, case: Case) -> Iterator[str]:
    start, end = case
    try:
        assert isinstance(start.event, Started)
        assert isinstance(end.event, Finished)
        cycle, stored = start.event.cycle, end.event.verdict
        if cycle.judgement > JUDGEMENT:
            yield f"Record {cycle.id} was judged by a later release. Audit it with that one."
            return
        again = assess(setups.of(cycle), cycle, end.attached()).verdict
    except Exception as error:  # An altered entry can break anything that reads it.
        yield end.unreadable(error)
        return
    for (aspect, was), now in zip(_gist(stored).items(), _gist(again).values(), strict=True):
        if was != now:
            yield f"Record {cycle.id} has the {aspect} {was}; its evidence gives {now}."


def _gist(verdict: Verdict) -> dict[str, object]:
    """All but the wording, which a later release may improve."""
    return {
        "outcome": verdict.outcome.value,
        "reasons": [reason.code for reason in verdict.reasons],
        "flags": [flag.value for flag in verdict.flags],
        "values": [f"{c.name} {c.value} ({c.lower} to {c.upper})" for c in verdict.characteristics],
        "grade": verdict.grade,
        "zero": verdict.zero,
        "uncertainty": verdict.certainty,
    }
