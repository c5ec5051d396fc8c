"""A frame that a person works: a lever, a dead weight or a hand valve, with a load cell."""

from dataclasses import replace
from decimal import Decimal

from drivers._errors import DeviceError, Failure
from drivers._frames._force_tracker import ForceTracker, Target
from drivers._frames._parts import Parts
from drivers._frames._status import FrameFault, FrameStatus
from drivers._sensors._load_cell import LoadCell
from drivers._settings import FrameWiring

_NOT_KNOWN = Decimal(0)


class ManualFrame:
    """Sends no commands. `load` and `release` only change how the measured force is read."""

    def __init__(self, settings: FrameWiring, cell: LoadCell) -> None:
        self.cell = cell
        self._tracker = ForceTracker()
        self._rated_load_n = settings.rated_load_n or Decimal("Infinity")

    def take_over(self, last: "ManualFrame") -> None:
        """A fault of this frame's last driver still needs a reset."""
        self._tracker.fault = last._tracker.fault

    def aim(self, target: Target) -> None:
        """The target also applies between strokes: it defines unloaded and overloaded."""
        self._tracker.target = target

    async def status(self) -> FrameStatus:
        seen = await self.cell.read()
        return FrameStatus(
            state=self._tracker.update(seen),
            fault=self._tracker.fault,
            guard_closed=True,
            emergency_stop=False,
            force_n=seen.force_n,
            position_mm=_NOT_KNOWN,
            peak_speed_mm_s=_NOT_KNOWN,
            peak_force_n=self._tracker.peak_n,
            presses=0,
            rated_load_n=self._rated_load_n,
            current=True,
        )

    async def beat(self) -> None:
        """A manual frame has no watchdog."""

    async def load(self, force_n: Decimal, speed_mm_s: Decimal) -> None:
        tracker = self._tracker
        if tracker.target is None:
            raise DeviceError(Failure.REFUSED, "the load has no band yet")
        if tracker.fault is not FrameFault.NONE:
            raise DeviceError(Failure.REFUSED, "the frame is in fault")
        tracker.target = replace(tracker.target, force_n=force_n)
        tracker.begin()

    async def release(self) -> None:
        self._tracker.wanted = False

    async def reset(self) -> None:
        self._tracker.fault = FrameFault.NONE


def manual(parts: Parts) -> ManualFrame:
    return ManualFrame(parts.settings, parts.cell)
