"""Bytes to and from the bench's devices."""

from drivers._devices import Devices
from drivers._errors import DeviceError, Failure
from drivers._frame import Frame
from drivers._frame_profile import FrameProfile
from drivers._frame_status import FrameFault, FrameState, FrameStatus
from drivers._indicator import Indicator, Reading
from drivers._settings import FrameSettings, IndicatorSettings

__all__ = [
    "DeviceError",
    "Devices",
    "Failure",
    "Frame",
    "FrameFault",
    "FrameProfile",
    "FrameSettings",
    "FrameState",
    "FrameStatus",
    "Indicator",
    "IndicatorSettings",
    "Reading",
]
