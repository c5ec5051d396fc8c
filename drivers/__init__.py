"""Talks to the bench's devices: the load frame, indicators, thermometer and output module.

Begin at `Devices`, which builds them from the settings. Every failure is a `DeviceError`.
"""

from drivers._devices import Devices
from drivers._doctor._examine import Examination, examine
from drivers._doctor._replay import Replayed, replay
from drivers._errors import DeviceError, FailedDevice, Failure, Symptom
from drivers._frames._force_tracker import Target
from drivers._frames._kinds import FrameSettings
from drivers._frames._manual import ManualFrame
from drivers._frames._profile import FrameProfile
from drivers._frames._status import FrameFault, FrameState, FrameStatus, LoadFrame
from drivers._frames._valve import ValveFrame
from drivers._io._module import OutputModule, Pins
from drivers._io._profile import IoProfile
from drivers._ports import PortInfo, lasting_names, list_ports, may_be_renamed
from drivers._sensors._button import ButtonIndicator
from drivers._sensors._indicator import Indicator, Reading
from drivers._sensors._profiles import IndicatorProfile, LoadCellProfile, ThermometerProfile
from drivers._sensors._thermometer import Thermometer
from drivers._settings import (
    PROTOCOL_NAMES,
    IndicatorSettings,
    IoSettings,
    LoadCellSettings,
    ThermometerSettings,
)
from drivers._traffic import Exchange, Recorded, recorded_on, unrecorded

__all__ = [
    "PROTOCOL_NAMES",
    "ButtonIndicator",
    "DeviceError",
    "Devices",
    "Examination",
    "Exchange",
    "FailedDevice",
    "Failure",
    "FrameFault",
    "FrameProfile",
    "FrameSettings",
    "FrameState",
    "FrameStatus",
    "Indicator",
    "IndicatorProfile",
    "IndicatorSettings",
    "IoProfile",
    "IoSettings",
    "LoadCellProfile",
    "LoadCellSettings",
    "LoadFrame",
    "ManualFrame",
    "OutputModule",
    "Pins",
    "PortInfo",
    "Reading",
    "Recorded",
    "Replayed",
    "Symptom",
    "Target",
    "Thermometer",
    "ThermometerProfile",
    "ThermometerSettings",
    "ValveFrame",
    "examine",
    "lasting_names",
    "list_ports",
    "may_be_renamed",
    "recorded_on",
    "replay",
    "unrecorded",
]
