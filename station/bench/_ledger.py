"""The bench's line to the store: one thread, in order, and nothing dropped."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from station.judgement import assess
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

_Result = TypeVar("_Result")


class Ledger:
    """While `problem` is set, a cycle is waiting to be stored and no other may start."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.problem: Message | None = None
        self._waiting: tuple[Cycle, Evidence, Verdict] | None = None
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="ledger")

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
        verdict = assess(setup, cycle, evidence).verdict
        try:
            record = await self.call(self.store.cycles.finish, cycle, evidence, verdict)
            if record is None:
                gone = say("store_unavailable", "The database has lost this cycle. Run an audit.")
                raise UnavailableError(gone)
        except UnavailableError as error:
            self._hold_back(setup, cycle, evidence, error)
            raise
        return record

    async def catch_up(self) -> None:
        if self._waiting:
            with suppress(UnavailableError):
                await self.call(self.store.cycles.finish, *self._waiting)
                self._waiting = self.problem = None

    async def close_interrupted(self) -> None:
        cause = say("interrupted", "The station went down during this cycle. Measure again.")
        halt = Halt(outcome=Outcome.INTERRUPTED, cause=cause)
        for cycle in await self.call(self.store.cycles.unfinished):
            await self.call(
                self.store.cycles.finish, cycle, Evidence(halt=halt), Verdict.halted(halt)
            )

    async def close(self) -> None:
        await self.catch_up()
        self._thread.shutdown()

    def _hold_back(
        self, setup: Setup, cycle: Cycle, evidence: Evidence, error: UnavailableError
    ) -> None:
        """Nobody saw a verdict, so the record will not claim one; its evidence is kept."""
        cause = say("not_stored", "The record could not be stored in time. Measure again.")
        halt = evidence.halt or Halt(outcome=Outcome.INVALID, cause=cause)
        evidence = evidence.model_copy(update={"halt": halt})
        self._waiting = cycle, evidence, assess(setup, cycle, evidence).verdict
        self.problem = error.message
