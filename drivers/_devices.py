"""A bench's devices, wired to their links."""

import asyncio
from collections.abc import Mapping

from drivers._errors import DeviceError, Failure
from drivers._frame import Frame
from drivers._frame_profile import FrameProfile
from drivers._indicator import Indicator, SerialIndicator
from drivers._modbus_link import ModbusLink
from drivers._serial_link import SerialLink
from drivers._settings import FrameSettings, IndicatorSettings


class Devices:
    """Opens nothing until a device is used. Devices that name the same port share one link."""

    def __init__(
        self,
        frame: FrameSettings | None,
        frame_profile: FrameProfile | None,
        indicators: Mapping[str, IndicatorSettings],
    ) -> None:
        self._serial: dict[str, SerialLink] = {}
        self._modbus: dict[str, ModbusLink] = {}
        self.frame: Frame | None = self._frame(frame, frame_profile) if frame else None
        self.indicators: Mapping[str, Indicator] = {
            name: SerialIndicator(settings, self._serial_link(settings))
            for name, settings in indicators.items()
        }

    async def close(self) -> None:
        """Close every port for good. This does not release the frame."""
        links: list[SerialLink | ModbusLink] = [*self._serial.values(), *self._modbus.values()]
        await asyncio.gather(*(link.close() for link in links))

    def _frame(self, settings: FrameSettings, profile: FrameProfile | None) -> Frame:
        if profile is None:
            raise DeviceError(Failure.UNREACHABLE, "the frame has no register profile")
        link = ModbusLink(settings.port, settings.timeout_ms / 1000)
        return Frame(settings, profile, self._modbus.setdefault(settings.port, link))

    def _serial_link(self, settings: IndicatorSettings) -> SerialLink:
        link = self._serial.setdefault(settings.port, SerialLink(settings.port, settings.line))
        if link.line != settings.line:
            detail = f"the indicators that share {settings.port} need the same line settings"
            raise DeviceError(Failure.UNREACHABLE, detail)
        return link
