"""What the bench signals by wire, and the failed part that it waits to see binned."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from drivers import OutputModule
from station.bench._age import Moment
from station.bench._signals._lamps import Lamps
from station.bench._store_writer import StoreWriter
from station.bench._wake import Signal
from station.model import (
    Binned,
    ConflictError,
    Flag,
    Kind,
    Message,
    Outcome,
    Record,
    UnavailableError,
    say,
)
from station.store import Filter, Store

_OF_THE_FRAME = {"valve", "guard_input"}


class Signals:
    """On a bench without signals, `lamps` is None and these methods do nothing."""

    def __init__(
        self, module: OutputModule | None, ready: Callable[[], bool], changed: Signal
    ) -> None:
        self._ready, self._changed = ready, changed
        pins = {*module.settings.outputs, *module.settings.inputs} if module else set()
        has_signals = bool(pins - _OF_THE_FRAME)
        self.lamps = Lamps(module, self._wanted, changed) if module and has_signals else None
        self._has_a_bin = "bin_input" in pins
        self._lasts_s = module.settings.verdict_s if module else 0
        # The outputs that an acceptance test has lit.
        self.under_test: set[str] = set()
        self._verdict: tuple[Outcome, Moment] | None = None
        self._still_in_place = False
        # The failed part, and how many had gone into the bin before it.
        self._failed: tuple[Record, int] | None = None

    def pulses(self, key: str) -> int:
        return self.lamps.pulses[key] if self.lamps else 0

    @property
    def problem(self) -> Message | None:
        return self.lamps.problem if self.lamps else None

    @property
    def awaits_the_bin(self) -> bool:
        return self._failed is not None and self._failed[1] == self.pulses("bin_input")

    def blockers(self, kind: Kind) -> Iterator[Message]:
        if self.problem:
            yield self.problem
        if self.awaits_the_bin and kind is Kind.PART:
            yield say("bin_awaited", "Drop the failed part in the reject bin.")

    def recall(self, store: Store) -> None:
        """After a restart, wait again for a failed part that was not binned. This call blocks."""
        if self._has_a_bin:
            binned = store.journal.latest(Binned)
            for last in store.records.page(Filter(station=store.station), 1).items:
                if not (binned and binned.record == last.id):
                    self._await_the_bin(last)

    def note_measured(self) -> None:
        """Note that the part is measured. If it is moved before `show`, no verdict is signalled."""
        self._still_in_place = True

    def show(self, record: Record) -> None:
        """Signal the verdict of a stored record, except a pass that QA must see first."""
        if self.lamps and record.cycle.kind is Kind.PART:
            may_be_another = Flag.LIKE_MANDREL in record.flags or record.cycle.same_part is False
            doubted = may_be_another and record.verdict.outcome is Outcome.PASS
            if self._still_in_place and not (doubted or record.after_a_fail):
                self._verdict = record.verdict.outcome, Moment()
            self._await_the_bin(record)
            self.lamps.hurry()

    def withdraw(self) -> None:
        """Put out the verdict's signal, since the part may have left the block."""
        self._still_in_place = False
        if self._verdict and self.lamps:
            self._verdict = None
            self.lamps.hurry()

    async def note_the_drop(self, writer: StoreWriter) -> None:
        if self._failed and not self.awaits_the_bin:
            record, _ = self._failed
            with suppress(UnavailableError):
                await self._settle(writer, Binned(record=record.id), record.cycle.operator)

    async def waive_the_bin(self, writer: StoreWriter, reason: str, actor: str) -> None:
        if not (self._failed and self.awaits_the_bin):
            raise ConflictError(say("bin_not_awaited", "No part is waiting for the reject bin."))
        await self._settle(writer, Binned(record=self._failed[0].id, reason=reason), actor)

    async def _settle(self, writer: StoreWriter, event: Binned, actor: str) -> None:
        await writer.call(writer.store.journal.append, event, actor)
        if self._failed and self._failed[0].id == event.record:
            self._failed = None
        self._changed.fire()

    def _await_the_bin(self, record: Record) -> None:
        if self._has_a_bin and record.verdict.outcome is Outcome.FAIL:
            self._failed = record, self.pulses("bin_input")

    def _wanted(self) -> set[str]:
        verdict = self._verdict
        shown = verdict[0] if verdict and verdict[1].age_s < self._lasts_s else None
        lit = {
            "pass_output": shown is Outcome.PASS,
            "fail_output": shown is Outcome.FAIL or self.awaits_the_bin,
            "ready_output": self._ready(),
        }
        return {key for key, on in lit.items() if on} | self.under_test
