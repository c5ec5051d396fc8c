"""Keeps the output module's signals as they are wanted, and counts the pulses on its inputs."""

import asyncio
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import perf_counter

from drivers import DeviceError, OutputModule, Pins
from station.bench._devices._faults import signals_problem
from station.bench._wake import Signal
from station.model import Message, say

_POLL_S, _RETRY_S = 0.02, 0.1


class Lamps:
    """Pins are named by their keys in the settings. `wanted` is called again before each write."""

    def __init__(
        self, module: OutputModule, wanted: Callable[[], set[str]], changed: Signal
    ) -> None:
        self._module, self._wanted, self._changed = module, wanted, changed
        self._outputs = {key: pin for key, pin in module.settings.outputs.items() if key != "valve"}
        self.problem: Message | None = say(
            "signals_fault.connecting", "Connecting to the output module."
        )
        self.pulses: Counter[str] = Counter()
        # Whether each pin was on at the last look; empty if that failed.
        self.seen: dict[str, bool] = {}
        self._hurry, self._polled, self._asked = asyncio.Event(), Signal(), 0.0

    async def watch(self, polled: Callable[[], None]) -> None:
        while True:
            self._hurry.clear()
            asked, before = perf_counter(), self.problem
            try:
                await self._poll()
                self.problem = None
            except DeviceError as error:
                self.problem, self.seen = signals_problem(error), {}
            self._asked = asked
            self._polled.fire()
            polled()
            if self.problem != before:
                self._changed.fire()
            with suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_S if self.problem else _POLL_S):
                    await self._hurry.wait()

    def hurry(self) -> None:
        self._hurry.set()

    async def caught_up(self) -> Message | None:
        """Waits until the outputs are as they are wanted now; else gives the problem."""
        moment = perf_counter()
        while self._asked < moment:
            self._hurry.set()
            await self._polled.wait()
        return self.problem

    async def put_out(self) -> None:
        with suppress(DeviceError):
            for output in (await self._module.pins()).outputs & {*self._outputs.values()}:
                await self._module.switch_off(output)

    async def _poll(self) -> None:
        self._note(await self._module.poll())
        for key, output in self._outputs.items():
            if self.seen[key] and not self._is_wanted(key):
                await self._module.switch_off(output)
        for key, output in self._outputs.items():
            if self._is_wanted(key) and not self.seen[key]:
                await self._module.switch_on(output, partial(self._is_wanted, key))

    def _note(self, pins: Pins) -> None:
        """An input that is on at the first look, or stays on, is no pulse."""
        inputs = {key: pin in pins.inputs for key, pin in self._module.settings.inputs.items()}
        self.pulses.update(key for key, on in inputs.items() if on and self.seen.get(key) is False)
        self.seen = {key: pin in pins.outputs for key, pin in self._outputs.items()} | inputs

    def _is_wanted(self, key: str) -> bool:
        return key in self._wanted()
