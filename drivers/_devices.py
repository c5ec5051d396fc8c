"""A bench's devices, wired to their links."""

import asyncio
from collections import defaultdict
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TypeVar

from drivers._errors import conflict
from drivers._frames._controller import Frame
from drivers._frames._kinds import KINDS, FrameSettings
from drivers._frames._manual import ManualFrame
from drivers._frames._parts import Parts
from drivers._frames._profile import FrameProfile
from drivers._io._module import OutputModule
from drivers._io._profile import IoProfile
from drivers._modbus._bus import FRAME_LINE, Bus
from drivers._modbus._link import ModbusUnit
from drivers._sensors._button import ButtonIndicator
from drivers._sensors._indicator import Indicator, ModbusIndicator, SerialIndicator
from drivers._sensors._load_cell import LoadCell
from drivers._sensors._profiles import IndicatorProfile, LoadCellProfile, ThermometerProfile
from drivers._sensors._thermometer import Thermometer
from drivers._serial._link import SerialLink
from drivers._serial._listener import Listener
from drivers._serial._pace import Pace
from drivers._settings import (
    IndicatorSettings,
    IoSettings,
    LineSettings,
    LoadCellSettings,
    PortSettings,
    ThermometerSettings,
)
from drivers._traffic import Exchange

_Profile = TypeVar("_Profile")
_Member = tuple[PortSettings, LineSettings]
_WATCHDOG_MS = 1000
_NO_PROFILES: Mapping[str, IndicatorProfile] = MappingProxyType({})


class Devices:
    """Opens nothing until a device is used. Devices that name the same port share one link.

    Wiring that cannot work is a DeviceError. A `keyboard` indicator is no device, and is left out.
    `watchdog_ms` is for the output module, and counts only if no `frame` is given.
    """

    def __init__(
        self,
        frame: FrameSettings | None,
        frame_profile: FrameProfile | None,
        indicators: Mapping[str, IndicatorSettings],
        *,
        indicator_profiles: Mapping[str, IndicatorProfile] = _NO_PROFILES,
        thermometer: ThermometerSettings | None = None,
        thermometer_profile: ThermometerProfile | None = None,
        load_cell: LoadCellSettings | None = None,
        load_cell_profile: LoadCellProfile | None = None,
        io: IoSettings | None = None,
        io_profile: IoProfile | None = None,
        watchdog_ms: int = _WATCHDOG_MS,
    ) -> None:
        members: list[_Member] = [(frame, FRAME_LINE)] if frame and frame.port else []
        if load_cell:
            members.append((load_cell, _given(load_cell_profile, "load cell").line))
        if io:
            members.append((io, _given(io_profile, "output module").line))
        # The load depends on all of these, except on an output module that has no valve.
        frame_ports = {
            device.port for device, _ in members if device is not io or io.valve is not None
        }
        members += [
            (settings, _given(indicator_profiles.get(name), f"indicator {name}").line)
            for name, settings in indicators.items()
            if settings.protocol == "modbus"
        ]
        if thermometer:
            members.append((thermometer, _given(thermometer_profile, "thermometer").line))
        self._buses = _buses(members, dict.fromkeys(frame_ports, frame))
        self._serial = _links([gauge for gauge in indicators.values() if gauge.speaks_text])

        self.load_cell: LoadCell | None = None
        if load_cell and load_cell_profile:
            longest_read = max(map(len, load_cell_profile.reads))
            unit = self._buses[load_cell.port].frame_unit(load_cell, longest_read)
            self.load_cell = LoadCell(load_cell, load_cell_profile, unit)
        if frame:
            watchdog_ms = frame.watchdog_ms
        self.io = self._io(io, io_profile, watchdog_ms) if io and io_profile else None
        self.frame = self._frame(frame, frame_profile) if frame else None
        self.thermometer: Thermometer | None = None
        if thermometer and thermometer_profile:
            unit = self._buses[thermometer.port].sensor_unit(thermometer)
            self.thermometer = Thermometer(thermometer, thermometer_profile, unit)
        self.indicators: Mapping[str, Indicator] = {
            name: self._indicator(settings, indicator_profiles.get(name))
            for name, settings in indicators.items()
            if settings.protocol != "keyboard"
        }

    def traffic(self) -> Mapping[str, Sequence[Exchange]]:
        """The last raw frames on each port, oldest first."""
        wires = [bus.link.wire for bus in self._buses.values()]
        return {wire.name: wire.traffic.latest() for wire in (*wires, *self._serial.values())}

    async def close(self) -> None:
        """Close every port for good. This does not release the frame."""
        await asyncio.gather(
            *(bus.link.close() for bus in self._buses.values()),
            *(link.close() for link in self._serial.values()),
        )

    def _frame(self, settings: FrameSettings, profile: FrameProfile | None) -> Frame | ManualFrame:
        def unit(registers: int) -> ModbusUnit:
            return self._buses[settings.port].frame_unit(settings, registers)

        parts = Parts(settings, profile, unit, self.load_cell, self.io)
        if parts.valve is not None and settings.family != "valve":
            raise conflict(f"a {settings.kind} frame has no use for valve under [io]")
        return KINDS[settings.kind].build(parts)

    def _io(self, settings: IoSettings, profile: IoProfile, watchdog_ms: int) -> OutputModule:
        bus = self._buses[settings.port]
        unit = bus.sensor_unit(settings) if settings.valve is None else bus.frame_unit(settings, 1)
        return OutputModule(settings, profile, unit, watchdog_ms)

    def _indicator(
        self, settings: IndicatorSettings, profile: IndicatorProfile | None
    ) -> Indicator:
        if settings.protocol == "modbus" and profile is not None:
            unit = self._buses[settings.port].sensor_unit(settings)
            return ModbusIndicator(settings, profile, unit)
        if settings.port in self._buses:
            raise conflict(f"{settings.port} cannot carry both Modbus and {settings.protocol}")
        link = self._serial[settings.port]
        if isinstance(link, Listener):
            return ButtonIndicator(settings, link)
        return SerialIndicator(settings, link)


def _links(gauges: Sequence[IndicatorSettings]) -> dict[str, SerialLink | Listener]:
    by_port = defaultdict(list)
    for gauge in gauges:
        by_port[gauge.port].append(gauge)
    return {port: _link(sharing) for port, sharing in by_port.items()}


def _link(sharing: Sequence[IndicatorSettings]) -> SerialLink | Listener:
    first = sharing[0]
    if any(gauge.line != first.line for gauge in sharing):
        raise conflict(f"the indicators that share {first.port} need the same line settings")
    if not any(gauge.listen for gauge in sharing):
        return SerialLink(first.port, first.line, Pace(sharing))
    if len({(gauge.listen, gauge.terminator) for gauge in sharing}) > 1:
        raise conflict(f"the indicators on {first.port} must all listen, with one terminator")
    return Listener(first.port, first.line, Pace(sharing), first.codec.terminator)


def _buses(
    members: Sequence[_Member], frame_on: Mapping[str, FrameSettings | None]
) -> dict[str, Bus]:
    by_port = defaultdict(list)
    for settings, usual in members:
        by_port[settings.port].append((settings, usual))
    return {port: Bus(sharing, frame_on.get(port)) for port, sharing in by_port.items()}


def _given(profile: _Profile | None, device: str) -> _Profile:
    if profile is None:
        raise conflict(f"the {device} has no register profile")
    return profile
