"""Bytes to and from the bench's devices."""

from drivers._devices import Devices
from drivers._errors import DeviceError, Failure
from drivers._examine import Examination, examine
from drivers._frame import Frame
from drivers._frame_profile import FrameProfile
from drivers._frame_status import FrameFault, FrameState, FrameStatus
from drivers._indicator import Indicator, Reading
from drivers._ports import PortInfo, list_ports
from drivers._sensor_profiles import IndicatorProfile, ThermometerProfile
from drivers._settings import FrameSettings, IndicatorSettings, ThermometerSettings
from drivers._thermometer import Thermometer
from drivers._traffic import Exchange

__all__ = [
    "DeviceError",
    "Devices",
    "Examination",
    "Exchange",
    "Failure",
    "Frame",
    "FrameFault",
    "FrameProfile",
    "FrameSettings",
    "FrameState",
    "FrameStatus",
    "Indicator",
    "IndicatorProfile",
    "IndicatorSettings",
    "PortInfo",
    "Reading",
    "Thermometer",
    "ThermometerProfile",
    "ThermometerSettings",
    "examine",
    "list_ports",
]
