"""What a frame can be built of."""

from collections.abc import Callable
from dataclasses import dataclass

from drivers._errors import conflict
from drivers._frames._profile import FrameProfile
from drivers._io._module import OutputModule
from drivers._modbus._link import ModbusUnit
from drivers._sensors._load_cell import LoadCell
from drivers._settings import FrameWiring


@dataclass(frozen=True)
class Parts:
    """`unit` gives the frame's Modbus unit; its argument is the number of status registers."""

    settings: FrameWiring
    profile: FrameProfile | None
    unit: Callable[[int], ModbusUnit]
    load_cell: LoadCell | None
    module: OutputModule | None

    @property
    def cell(self) -> LoadCell:
        if self.load_cell is None:
            raise conflict(f"a {self.settings.kind} frame needs a [load_cell]")
        return self.load_cell

    @property
    def valve(self) -> int | None:
        return self.module.settings.valve if self.module else None
