"""The temperatures of block and part, from two channels of one module."""

from decimal import Decimal

from drivers._errors import conflict
from drivers._modbus._link import ModbusUnit
from drivers._sensors._profiles import ThermometerProfile
from drivers._settings import ThermometerSettings


class Thermometer:
    def __init__(
        self, settings: ThermometerSettings, profile: ThermometerProfile, unit: ModbusUnit
    ) -> None:
        self.channels = settings.block_channel, settings.part_channel
        self.profile = profile
        self.unit = unit
        if max(self.channels) > profile.channels:
            raise conflict(f"the thermometer has only channels 1 to {profile.channels}")

    async def read(self) -> tuple[Decimal, Decimal]:
        """Block and part, in °C to 0.1. Safe to cancel."""
        block, part = self.channels
        return await self._celsius(block), await self._celsius(part)

    async def _celsius(self, channel: int) -> Decimal:
        registers = await self.unit.fetch(self.profile.table, self.profile.span_of(channel))
        return self.profile.decode(registers, channel)
