"""The bench's devices, kept under watch."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from drivers import FrameSettings, IndicatorSettings, LoadFrame, ManualFrame, ValveFrame
from station.bench._devices._gauge import Gauge
from station.bench._devices._thermometer import Thermometers
from station.bench._devices._wiring import Wiring
from station.bench._motion._cell_supervisor import ManualSupervisor, ValveSupervisor
from station.bench._motion._supervisor import FrameSupervisor
from station.bench._signals._signals import Signals
from station.bench._wake import Signal
from station.model import FrameKind, Message, Procedure, UnderLoad, say

Epochs = dict[str, tuple[int, int]]


class Rig:
    """`ready` says whether a part could be started, for the signal of that name."""

    def __init__(self, wiring: Wiring, changed: Signal, ready: Callable[[], bool] = bool) -> None:
        self.wiring, self._changed, self._ready = wiring, changed, ready
        self.supervisor: FrameSupervisor | None = None
        self.connect()

    def connect(self) -> None:
        """Make every driver anew, as after `close`. Nothing is opened until it is watched."""
        wiring, changed = self.wiring, self._changed
        self.devices = devices = wiring.devices()
        if devices.frame and wiring.frame:
            last = self.supervisor
            self.supervisor = _supervisor(devices.frame, wiring.frame, changed)
            if last:
                self.supervisor.take_over(last)
        self.signals = Signals(devices.io, self._ready, changed)
        self.gauges = {
            name: Gauge(name, indicator, changed) for name, indicator in devices.indicators.items()
        }
        # Indicators with no wire: the operator types what they show.
        self.dials = {
            name: wired for name, wired in wiring.indicators.items() if name not in self.gauges
        }
        thermometer = devices.thermometer
        self.thermometers = Thermometers(thermometer, changed) if thermometer else None

    def watchers(
        self, idle: Callable[[], bool], polled: Callable[[], None]
    ) -> Iterator[Coroutine[Any, Any, None]]:
        def at_rest() -> bool:
            return idle() and not (self.supervisor and self.supervisor.is_moving)

        if self.supervisor:
            yield self.supervisor.supervise(polled)
        if self.signals.lamps:
            yield self.signals.lamps.watch(polled)
        for gauge in self.gauges.values():
            yield gauge.watch(at_rest)
        if self.thermometers:
            yield self.thermometers.watch(idle)

    @property
    def presses(self) -> int | None:
        """The count of start presses on the controller and the output module; None if unknown."""
        status = self.supervisor.status if self.supervisor else None
        if self.supervisor and status is None:
            return None
        return (status.presses if status else 0) + self.signals.pulses("start_input")

    @property
    def part_is_shut_in(self) -> bool:
        """Whether, as far as the devices show, nobody can have reached for the part."""
        if self.supervisor is None:
            return True
        status = self.supervisor.status
        return bool(status and status.guard_closed and not self.supervisor.warning)

    def frame_for(self, procedure: Procedure) -> tuple[FrameKind, int]:
        """The kind of frame, and for how many ms readings must agree on it."""
        supervisor = self.supervisor if procedure.loads else None
        return (supervisor.kind, supervisor.hold_ms) if supervisor else (FrameKind.CONTROLLER, 0)

    def dial(self, name: str) -> IndicatorSettings:
        return self.dials.get(name) or IndicatorSettings(protocol="keyboard")

    def epochs(self, procedure: Procedure) -> Epochs:
        return {gauge.name: gauge.epoch for gauge in self.used_by(procedure)}

    def blockers(self, procedure: Procedure | None) -> Iterator[Message]:
        """What keeps the procedure from running; with none, whatever is wrong with any device."""
        if procedure:
            yield from self.lacks(procedure)
        if self.supervisor and (procedure is None or procedure.loads):
            yield from self.supervisor.blockers()
        for gauge in self.used_by(procedure) if procedure else self.gauges.values():
            if gauge.problem:
                yield gauge.problem

    def lacks(self, procedure: Procedure) -> Iterator[Message]:
        if procedure.loads and self.supervisor is None:
            yield say("no_frame", "This method needs a load frame, and the bench has none.")
        # A hand gauge that the settings do not name is read by eye; one on the frame must be named.
        loaded = [step for step in procedure.steps if isinstance(step, UnderLoad)]
        needed = {read.indicator for step in loaded for read in step.reads}
        for name in sorted(needed - {*self.gauges, *self.dials}):
            yield say(
                "no_indicator",
                "This method needs the indicator “{name}”. Add it to the settings.",
                name=name,
            )
        for one, other in combinations(sorted(needed & self.gauges.keys()), 2):
            if self.wiring.place_of(one) == self.wiring.place_of(other):
                yield say(
                    "same_gauge",
                    "The indicators “{one}” and “{other}” have the same port and channel, and "
                    "this method needs two. Correct the settings.",
                    one=one,
                    other=other,
                )
        for name in sorted(needed & {each.name for each in self.gauges.values() if each.button}):
            yield say(
                "button_under_load",
                "The indicator “{name}” sends only when its button is pressed, so it cannot be "
                "read under load. Connect one that answers requests.",
                name=name,
            )
        status = self.supervisor.status if self.supervisor else None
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
                while any(self.blockers(None)) or self.signals.problem:
                    await self._changed.wait()

    async def close(self) -> None:
        if self.supervisor and not self.supervisor.is_open:
            await self.supervisor.release()
        if self.signals.lamps:
            await self.signals.lamps.put_out()
        await self.devices.close()

    def used_by(self, procedure: Procedure) -> list[Gauge]:
        names = {read.indicator for read in procedure.reads}
        return [gauge for name, gauge in self.gauges.items() if name in names]


def _supervisor(frame: LoadFrame, settings: FrameSettings, changed: Signal) -> FrameSupervisor:
    match frame:
        case ValveFrame():
            return ValveSupervisor(frame, settings, changed)
        case ManualFrame():
            return ManualSupervisor(frame, settings, changed)
    return FrameSupervisor(frame, settings, changed)
