"""The devices that the settings describe."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from drivers import (
    DeviceError,
    Devices,
    Examination,
    FrameProfile,
    FrameSettings,
    IndicatorProfile,
    IndicatorSettings,
    IoProfile,
    IoSettings,
    LoadCellProfile,
    LoadCellSettings,
    ThermometerProfile,
    ThermometerSettings,
    examine,
)
from station.model import InputError, say


@dataclass(frozen=True)
class Wiring:
    frame: FrameSettings | None = None
    frame_profile: FrameProfile | None = None
    indicators: Mapping[str, IndicatorSettings] = field(default_factory=dict)
    indicator_profiles: Mapping[str, IndicatorProfile] = field(default_factory=dict)
    thermometer: ThermometerSettings | None = None
    thermometer_profile: ThermometerProfile | None = None
    load_cell: LoadCellSettings | None = None
    load_cell_profile: LoadCellProfile | None = None
    io: IoSettings | None = None
    io_profile: IoProfile | None = None

    def devices(self) -> Devices:
        try:
            return Devices(**vars(self))
        except DeviceError as error:
            problem = say("wiring", "The settings conflict: {detail}.", detail=error.detail)
            raise InputError(problem) from None

    async def examine(self) -> list[Examination]:
        """Try each device without moving anything."""
        return await examine(**vars(self))
