"""The bench's devices, kept under watch."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from drivers import DeviceError, Devices, FrameProfile, FrameSettings, IndicatorSettings
from station.bench._gauge import Gauge
from station.bench._press import Press
from station.bench._signal import Signal
from station.model import InputError, Message, Procedure, say

Epochs = dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Wiring:
    frame: FrameSettings | None = None
    frame_profile: FrameProfile | None = None
    indicators: Mapping[str, IndicatorSettings] = field(default_factory=dict)

    def devices(self) -> Devices:
        try:
            return Devices(self.frame, self.frame_profile, self.indicators)
        except DeviceError as error:
            problem = say("wiring", "The settings conflict: {detail}.", detail=error.detail)
            raise InputError(problem) from None


class Rig:
    def __init__(self, wiring: Wiring, changed: Signal) -> None:
        self._devices = devices = wiring.devices()
        self._changed = changed
        self.press = None
        if devices.frame and wiring.frame:
            self.press = Press(devices.frame, wiring.frame, changed)
        self.gauges = {
            name: Gauge(name, indicator, changed) for name, indicator in devices.indicators.items()
        }

    def watchers(self, idle: Callable[[], bool]) -> Iterator[Coroutine[Any, Any, None]]:
        def at_rest() -> bool:
            return idle() and not (self.press and self.press.is_moving)

        if self.press:
            yield self.press.supervise()
        for gauge in self.gauges.values():
            yield gauge.watch(at_rest)

    def epochs(self, procedure: Procedure) -> Epochs:
        return {gauge.name: gauge.epoch for gauge in self._used_by(procedure)}

    def blockers(self, procedure: Procedure | None) -> Iterator[Message]:
        """What keeps the procedure from running; with none, whatever is wrong with any device."""
        if procedure:
            yield from self.lacks(procedure)
        if self.press and (procedure is None or procedure.loads):
            yield from self.press.blockers()
        for gauge in self._used_by(procedure) if procedure else self.gauges.values():
            if gauge.problem:
                yield gauge.problem

    def lacks(self, procedure: Procedure) -> Iterator[Message]:
        if procedure.loads and self.press is None:
            yield say("no_frame", "This method needs a load frame, and the bench has none.")
        for name in sorted({read.indicator for read in procedure.reads} - set(self.gauges)):
            yield say(
                "no_indicator",
                "This method needs the indicator “{name}”. Add it to the settings.",
                name=name,
            )
        status = self.press.status if self.press else None
        force = max((load.force_n for load in procedure.loads), default=0)
        if status and force > status.rated_load_n:
            yield say(
                "over_rated_load",
                "The job needs {force} N and the frame is rated for {rated} N. Use another bench.",
                force=force,
                rated=status.rated_load_n,
            )

    async def first_contact(self, timeout: float) -> None:
        """Give healthy devices time to answer, so that the first request finds them ready."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while any(self.blockers(None)):
                    await self._changed.wait()

    async def close(self) -> None:
        await self._devices.close()

    def _used_by(self, procedure: Procedure) -> list[Gauge]:
        names = {read.indicator for read in procedure.reads}
        return [gauge for name, gauge in self.gauges.items() if name in names]
