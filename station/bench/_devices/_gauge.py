"""Watches an indicator, and counts the outages in which it may have lost its origin."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from drivers import ButtonIndicator, DeviceError, Failure, Indicator, Reading
from station.bench._age import Moment
from station.bench._devices._faults import HaltError, indicator_problem
from station.bench._wake import Signal
from station.model import Message, say

_IDLE_POLL_S = 0.2
_MISSES_FOR_AN_OUTAGE = 2
# A gauge that is switched off and on may send noise, not silence, for at least this long.
_NOISE_FOR_AN_OUTAGE_S = 1


class Gauge:
    def __init__(self, name: str, indicator: Indicator, changed: Signal) -> None:
        self.name, self._indicator, self._changed = name, indicator, changed
        self.button = indicator if isinstance(indicator, ButtonIndicator) else None
        self.reading: Reading | None = None
        self.problem: Message | None = say(
            "indicator_offline.connecting", "Connecting to the indicator “{name}”.", name=name
        )
        self._misses = self._outages = 0
        self._unreadable_since: Moment | None = None
        self._errors_are_real = self._fine_at_rest = False

    @property
    def epoch(self) -> tuple[int, int]:
        """Changes when it reconnects. A pulled RS-232 cable only shows as silence."""
        return self._indicator.connections, self._outages

    async def read(self, *, clear: bool = False) -> Reading:
        """`clear` says that nothing is at the measuring position, so it may be over range."""
        self._fine_at_rest = self._fine_at_rest and clear
        try:
            reading = await self._indicator.read()
            self._errors_are_real |= reading.mm is None
        except DeviceError as error:
            if not (clear and error.may_mean_over_range and not self._errors_are_real):
                raise HaltError(self._failed(error)) from error
            if self._fine_at_rest:  # It stopped with no cycle between, so its origin may be lost.
                self._outages += 1
            reading = Reading(None, error.detail.encode("latin-1", "replace"))
        self._answered(reading)
        return reading

    def reads_when_open(self) -> None:
        """Note that it reads with the frame open, so an error there cannot mean over range."""
        self._errors_are_real = True

    async def watch(self, idle: Callable[[], bool]) -> None:
        while True:
            if idle() and self.button:
                await self._attend(self.button)
            elif idle():
                with suppress(HaltError):
                    reading = await self.read(clear=True)
                    self._fine_at_rest = idle() and reading.mm is not None
            await asyncio.sleep(_IDLE_POLL_S / 4 if self.problem else _IDLE_POLL_S)

    async def _attend(self, button: ButtonIndicator) -> None:
        """Watch the port of a gauge with a button. It cannot be asked for a reading."""
        try:
            await button.attend()
        except DeviceError as error:
            self._failed(error)
        else:
            self._answered(None)

    def _answered(self, reading: Reading | None) -> None:
        self.reading, self._misses, self._unreadable_since = reading, 0, None
        self._report(None)

    def _failed(self, error: DeviceError) -> Message:
        self.reading = None
        if error.failure is not Failure.GARBLED:
            self._misses += 1
        since = self._unreadable_since = self._unreadable_since or Moment()
        if self._misses >= _MISSES_FOR_AN_OUTAGE or since.age_s >= _NOISE_FOR_AN_OUTAGE_S:
            self._outages += 1
        problem = indicator_problem(self.name, error)
        self._report(problem)
        return problem

    def _report(self, problem: Message | None) -> None:
        if problem != self.problem:
            self.problem = problem
            self._changed.fire()
