"""A cylinder behind one spring-return valve. A regulator sets its force, a throttle its speed."""

from dataclasses import replace
from decimal import Decimal
from time import perf_counter

from drivers._errors import DeviceError, Failure, conflict
from drivers._frames._manual import ManualFrame
from drivers._frames._parts import Parts
from drivers._frames._status import FrameFault, FrameState, FrameStatus
from drivers._io._module import OutputModule
from drivers._sensors._load_cell import LoadCell
from drivers._settings import FrameWiring

_LONGEST_PAUSE_S = 0.1


class ValveFrame(ManualFrame):
    """A poll feeds the module's watchdog, so each poll must switch off an unwanted valve."""

    def __init__(
        self, settings: FrameWiring, cell: LoadCell, module: OutputModule, valve: int
    ) -> None:
        super().__init__(settings, cell)
        self.module, self._valve = module, valve
        self._pause_s = min(_LONGEST_PAUSE_S, settings.beat_s)
        # False only in the commissioning test of whether the guard's wiring drops the load.
        self.checks_guard = True
        self._guard_closed = False
        self._poll_due = 0.0
        self._releases = 0
        self._on_since: float | None = None

    async def status(self) -> FrameStatus:
        if perf_counter() >= self._poll_due:
            await self._poll()
        status = await super().status()
        if self._on_since and not self._tracker.wanted:  # An overload, or the load fell away.
            await self.release()
        return replace(status, guard_closed=self._guard_closed)

    async def load(self, force_n: Decimal, speed_mm_s: Decimal) -> None:
        """The coil is written at most once."""
        releases = self._releases
        if (await self.status()).state is not FrameState.OPEN:
            raise DeviceError(Failure.REFUSED, "the frame is loaded or in fault")
        if not self._guard_closed:
            raise DeviceError(Failure.REFUSED, "the guard is open")
        self._refuse_if_overtaken(releases)
        await super().load(force_n, speed_mm_s)
        await self.module.switch_on(self._valve, lambda: self._tracker.wanted)
        self._refuse_if_overtaken(releases)
        self._on_since = perf_counter()

    async def release(self) -> None:
        await super().release()
        self._on_since = None
        self._releases += 1
        await self.module.switch_off(self._valve)

    def note_stuck(self) -> None:
        """The load stayed on after the coil went off. Latch a fault, which needs a reset."""
        self._tracker.trip(FrameFault.DRIVE)

    def _refuse_if_overtaken(self, releases: int) -> None:
        if self._releases != releases:
            raise DeviceError(Failure.REFUSED, "a release overtook the load command")

    async def _poll(self) -> None:
        asked = perf_counter()
        pins = await self.module.poll()
        guard = self.module.settings.guard_input
        self._guard_closed = guard is None or guard in pins.inputs
        if self._tracker.wanted and self.checks_guard and not self._guard_closed:
            self._tracker.trip(FrameFault.GUARD)
        elif self._on_since and self._on_since < asked and self._valve not in pins.outputs:
            self._tracker.trip(FrameFault.WATCHDOG)
        if self._valve in pins.outputs and not self._tracker.wanted:
            await self.release()
        self._poll_due = asked + self._pause_s


def valve(parts: Parts) -> ValveFrame:
    cell = parts.cell
    if parts.module is None or parts.valve is None:
        raise conflict("a valve frame needs [io], with the output of its valve")
    return ValveFrame(parts.settings, cell, parts.module, parts.valve)
