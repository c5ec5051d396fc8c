"""What a load frame says of itself."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto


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
    """`current`: it reflects our last command, and the clock moved since the status before."""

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
