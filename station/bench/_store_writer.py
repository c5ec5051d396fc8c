"""Makes the bench's calls to the store on one thread, in order, and retries failed writes."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from station.bench._devices._faults import OUR_ERROR
from station.judgement import Assessment, assess
from station.methods import Setup
from station.model import (
    Cycle,
    Evidence,
    Halt,
    Message,
    Outcome,
    Record,
    UnavailableError,
    Verdict,
    say,
)
from station.store import Store

_log = logging.getLogger(__name__)
_Result = TypeVar("_Result")
_LOST = say("store_unavailable.cycle_lost", "The database has lost this cycle. Run an audit.")


class StoreWriter:
    """While `problem` is set, something is waiting to be stored and no cycle may start."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.problem: Message | None = None
        self._pending: deque[Callable[[], object]] = deque()
        self._writing = asyncio.Lock()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="store-writer")

    async def call(self, work: Callable[..., _Result], *arguments: object) -> _Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)

    async def start(self, setup: Setup, cycle: Cycle) -> None:
        try:
            await self.call(self.store.cycles.start, cycle)
        except UnavailableError as error:
            # The commit may have gone through with only its answer lost.
            self._hold_back(setup, cycle, Evidence(), error)
            raise

    async def finish(self, setup: Setup, cycle: Cycle, evidence: Evidence) -> Record:
        evidence, found = _judged(setup, cycle, evidence)
        try:
            record = await self.call(self.store.cycles.finish, cycle, evidence, found.verdict)
            if record is None:
                raise UnavailableError(_LOST)
        except UnavailableError as error:
            self._hold_back(setup, cycle, evidence, error)
            raise
        return record

    async def write_or_queue(self, work: Callable[..., object], *arguments: object) -> None:
        """Write now or, if the store is unavailable, later. No cycle starts until it is done."""
        self._pending.append(partial(work, *arguments))
        await self.catch_up()

    async def catch_up(self) -> None:
        async with self._writing:
            try:
                while self._pending:
                    await self._write_next()
            except UnavailableError as error:
                self.problem = error.message
            else:
                self.problem = None

    async def _write_next(self) -> None:
        try:
            await self.call(self._pending[0])
        except UnavailableError:
            raise
        except Exception:  # A fault of ours, which trying again would not fix.
            _log.exception("What follows from a cycle could not be stored")
        self._pending.popleft()  # Only now, since a shutdown may cancel the wait.

    async def close_interrupted(self) -> None:
        cause = say("interrupted", "The station went down during this cycle. Measure again.")
        halt = Halt(outcome=Outcome.INTERRUPTED, cause=cause)
        cycles = self.store.cycles
        for cycle in await self.call(cycles.unfinished):
            await self.call(cycles.finish, cycle, Evidence(halt=halt), Verdict.halted(halt))

    async def close(self) -> None:
        await self.catch_up()
        self._thread.shutdown()

    def _hold_back(
        self, setup: Setup, cycle: Cycle, evidence: Evidence, error: UnavailableError
    ) -> None:
        """Queue the evidence for later. Nobody saw a verdict, so it is stored as halted."""
        cause = say("not_stored", "The record could not be stored in time. Measure again.")
        evidence, found = _judged(setup, cycle, _halted(evidence, cause))
        self._pending.append(partial(self.store.cycles.finish, cycle, evidence, found.verdict))
        self.problem = error.message


def _judged(setup: Setup, cycle: Cycle, evidence: Evidence) -> tuple[Evidence, Assessment]:
    """Judge the cycle. If that fails, keep the evidence as halted: it may show an overload."""
    try:
        return evidence, assess(setup, cycle, evidence)
    except Exception:
        _log.exception("Cycle %s cannot be judged", cycle.id)
    evidence = _halted(evidence, OUR_ERROR)
    return evidence, assess(setup, cycle, evidence)


def _halted(evidence: Evidence, cause: Message) -> Evidence:
    halt = evidence.halt or Halt(outcome=Outcome.INVALID, cause=cause)
    return evidence.model_copy(update={"halt": halt})
