"""The devices that the settings describe."""

import hashlib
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

    @property
    def ports(self) -> list[str]:
        every = (self.frame, self.load_cell, self.io, self.thermometer, *self.indicators.values())
        return sorted({each.port for each in every if each and each.port})

    def is_wired(self, gauge: str) -> bool:
        return gauge in self.indicators and self.indicators[gauge].protocol != "keyboard"

    def place_of(self, gauge: str) -> tuple[object, ...]:
        """Equal for two names of one gauge."""
        its = self.indicators[gauge]
        return its.port, its.channel, its.unit_id, its.profile

    def digest(self, gauge: str) -> str:
        """Changes with any setting of the frame, the load cell or this indicator."""
        of_the_gauge = self.indicators.get(gauge), self.indicator_profiles.get(gauge)
        of_the_frame = self.frame, self.frame_profile, self.load_cell, self.load_cell_profile
        stated = [
            each.model_dump_json(exclude_defaults=True) if each else ""
            for each in (*of_the_gauge, *of_the_frame)
        ]
        return hashlib.sha256("\n".join(stated).encode()).hexdigest()

    def chief_settings(self, gauge: str) -> dict[str, str]:
        """Those by which a person knows the devices that the digest stands for."""
        force = {"load_cell": self.load_cell} if self.load_cell else {"frame": self.frame}
        chief = {}
        for name, section in (force | {gauge: self.indicators.get(gauge)}).items():
            for key in ("protocol", "profile", "scale_n", "scale"):
                if getattr(section, key, None):
                    chief[f"{name}.{key}"] = str(getattr(section, key))
        return chief

    async def examine(self) -> list[Examination]:
        """Try each device without moving anything."""
        return await examine(**vars(self))
