"""Works out the state of a frame with no controller from its measured force. No I/O."""

from dataclasses import dataclass
from decimal import Decimal

from drivers._frames._status import FrameFault, FrameState
from drivers._sensors._profiles import ForceReading

# What counts as unloaded until a job has set a target.
_NEAR_ZERO_N = Decimal(100)


@dataclass(frozen=True)
class Target:
    """A load is held within `margin_n` of `force_n`, and one over `most_n` is an overload."""

    force_n: Decimal
    margin_n: Decimal
    most_n: Decimal


class ForceTracker:
    def __init__(self) -> None:
        self.target: Target | None = None
        self.wanted = False
        self.fault = FrameFault.NONE
        self.peak_n = Decimal(0)
        self._kept_peak_n: Decimal | None = None

    @property
    def near_zero_n(self) -> Decimal:
        """The most that counts as unloaded. With a larger zero error the band means nothing."""
        return self.target.margin_n if self.target else _NEAR_ZERO_N

    def begin(self) -> None:
        self.wanted = True
        self.peak_n = Decimal(0)

    def trip(self, fault: FrameFault) -> None:
        self.wanted = False
        if self.fault is FrameFault.NONE:
            self.fault = fault

    def update(self, seen: ForceReading) -> FrameState:
        highest_n = self._highest_since_last_read(seen)
        if self.wanted:
            self.peak_n = max(self.peak_n, highest_n)
        if self.target and highest_n > self.target.most_n:
            self.trip(FrameFault.OVERLOAD)
        if self.wanted and self.target:
            return self._closing(seen.force_n, self.target)
        if abs(seen.force_n) > self.near_zero_n:
            return FrameState.RELEASING
        return FrameState.OPEN if self.fault is FrameFault.NONE else FrameState.FAULT

    def _closing(self, force_n: Decimal, target: Target) -> FrameState:
        if abs(force_n - target.force_n) <= target.margin_n:
            return FrameState.HOLDING
        if force_n > target.margin_n:
            return FrameState.BUILDING
        is_reversed = force_n < -target.force_n / 10
        if self.peak_n < target.force_n / 2 and not is_reversed:  # A hand may touch and draw back.
            return FrameState.APPROACHING
        self.wanted = False
        return FrameState.RELEASING if is_reversed else FrameState.OPEN

    def _highest_since_last_read(self, seen: ForceReading) -> Decimal:
        """The transmitter's peak is never cleared, so it counts only if it rose since last read."""
        before, self._kept_peak_n = self._kept_peak_n, seen.peak_n
        if before is None or seen.peak_n is None or seen.peak_n <= before:
            return abs(seen.force_n)  # A cell that is wired in reverse shows a load as negative.
        return max(abs(seen.force_n), seen.peak_n)
