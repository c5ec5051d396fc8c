"""The force on a frame with no controller, from its load cell's transmitter."""

from drivers._errors import FailedDevice, blamed_on
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import Block
from drivers._sensors._profiles import ForceReading, LoadCellProfile
from drivers._settings import LoadCellSettings


class LoadCell:
    """Never writes to the transmitter: a tare sent under load would hide that load."""

    def __init__(
        self, settings: LoadCellSettings, profile: LoadCellProfile, unit: ModbusUnit
    ) -> None:
        self.profile = profile.fitted(settings)
        self.unit = unit

    async def read(self) -> ForceReading:
        """Safe to cancel."""
        with blamed_on(FailedDevice.LOAD_CELL):
            return self.profile.decode(await self.fetch(self.profile))

    async def fetch(self, profile: LoadCellProfile) -> list[Block]:
        blocks = []
        for span in profile.reads:
            async with self.unit.turn():
                blocks.append(await self.unit.read(profile.table, span))
        return blocks
