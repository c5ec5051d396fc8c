"""Keeps the temperatures of tooling and parts fresh."""

import asyncio
from collections.abc import Callable

from drivers import DeviceError, Thermometer
from station.bench._age import Moment
from station.bench._wake import Signal
from station.model import Message, Temperatures, say

_POLL_S = 1.0


class Thermometers:
    def __init__(self, device: Thermometer, changed: Signal) -> None:
        self._device, self._changed = device, changed
        self.latest: tuple[Moment, Temperatures] | None = None
        self.problem: Message | None = say("thermometer_fault", "Connecting to the thermometer.")

    async def watch(self, idle: Callable[[], bool]) -> None:
        """Poll the thermometer, but only between strokes: it may share the frame's line."""
        while True:
            if not idle():
                await self._changed.wait(_POLL_S)
                continue
            await self._look()
            self._changed.fire()
            await asyncio.sleep(_POLL_S)

    async def _look(self) -> None:
        try:
            block, part = await self._device.read()
        except DeviceError as error:
            self.latest = None
            self.problem = say(
                "thermometer_fault",
                "The thermometer gives no reading ({detail}). Check its sensors and its cable.",
                detail=error.detail,
            )
        else:
            taken = Temperatures(block_c=block, part_c=part, typed=False)
            self.latest, self.problem = (Moment(), taken), None
