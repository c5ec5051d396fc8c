"""Watches an indicator, and knows whether its zero can have survived."""

import asyncio
from collections.abc import Callable

from drivers import DeviceError, Failure, Indicator, Reading
from station.bench._faults import HaltError, indicator_problem
from station.bench._signal import Signal
from station.model import Message, say

_IDLE_POLL_S = 0.2
_MISSES_FOR_AN_OUTAGE = 2


class Gauge:
    def __init__(self, name: str, indicator: Indicator, changed: Signal) -> None:
        self.name, self._indicator, self._changed = name, indicator, changed
        self.reading: Reading | None = None
        self.problem: Message | None = say(
            "indicator_offline", "Connecting to the indicator “{name}”.", name=name
        )
        self._misses = self._outages = 0
        self._reads_when_clear = False

    @property
    def epoch(self) -> tuple[int, int]:
        """Changes when it reconnects. A pulled RS-232 cable only shows as silence."""
        return self._indicator.connections, self._outages

    async def read(self, *, clear: bool = False) -> Reading:
        """`clear` says that nothing is at the measuring position, so it may be over range."""
        try:
            reading = await self._indicator.read()
        except DeviceError as error:
            # Some gauges have no word for "over range" but an error code.
            if not (clear and error.failure is Failure.REPORTED and not self._reads_when_clear):
                raise HaltError(self._failed(error)) from error
            reading = Reading(None, error.detail.encode("latin-1", "replace"))
        self.reading, self._misses = reading, 0
        self._report(None)
        return reading

    async def watch(self, idle: Callable[[], bool]) -> None:
        while True:
            if idle():
                await self._look(idle)
            await asyncio.sleep(_IDLE_POLL_S / 4 if self.problem else _IDLE_POLL_S)

    async def _look(self, idle: Callable[[], bool]) -> None:
        try:
            reading = await self.read(clear=True)
        except HaltError:
            return
        self._reads_when_clear |= idle() and reading.mm is not None

    def _failed(self, error: DeviceError) -> Message:
        self.reading = None
        if error.failure is not Failure.GARBLED:
            self._misses += 1
        if self._misses >= _MISSES_FOR_AN_OUTAGE:
            self._outages += 1
        problem = indicator_problem(self.name, error)
        self._report(problem)
        return problem

    def _report(self, problem: Message | None) -> None:
        if problem != self.problem:
            self.problem = problem
            self._changed.fire()
