"""The interface of every kind of load frame, and its status."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto
from typing import Protocol


class FrameState(StrEnum):
    OPEN = auto()
    APPROACHING = auto()
    BUILDING = auto()
    HOLDING = auto()
    RELEASING = auto()
    FAULT = auto()


class FrameFault(StrEnum):
    NONE = auto()
    WATCHDOG = auto()
    GUARD = auto()
    EMERGENCY_STOP = auto()
    OVERLOAD = auto()
    NO_CONTACT = auto()
    DRIVE = auto()


@dataclass(frozen=True)
class FrameStatus:
    """`current`: it reflects our last command, and the clock moved since the status before.

    A frame with no controller knows no position, speed or presses, and gives 0 for them.
    """

    state: FrameState
    fault: FrameFault
    guard_closed: bool
    emergency_stop: bool
    force_n: Decimal
    position_mm: Decimal
    peak_speed_mm_s: Decimal
    peak_force_n: Decimal
    presses: int
    rated_load_n: Decimal
    current: bool


class LoadFrame(Protocol):
    """Every call connects if need be, may run beside the others, and is safe to cancel."""

    async def status(self) -> FrameStatus: ...

    async def beat(self) -> None:
        """Feed the frame's watchdog, so that it keeps the load on."""

    async def load(self, force_n: Decimal, speed_mm_s: Decimal) -> None:
        """After any error but a refusal the command may have run, so the caller must release."""

    async def release(self) -> None:
        """Returns once the frame has taken the order; the status shows when the load is off."""

    async def reset(self) -> None: ...
