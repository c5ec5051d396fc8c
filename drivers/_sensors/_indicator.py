"""An indicator's display as exact millimetres."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from drivers._codecs import Shown
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import Block
from drivers._sensors._latch import Latch
from drivers._sensors._profiles import IndicatorProfile
from drivers._serial._link import Query, SerialLink
from drivers._settings import IndicatorSettings

_MM_PER_UNIT = {"mm": Decimal(1), "um": Decimal("0.001"), "inch": Decimal("25.4")}


@dataclass(frozen=True)
class Reading:
    """`mm` has the direction applied and `step_mm` is its last digit; None is over range."""

    mm: Decimal | None
    raw: bytes
    step_mm: Decimal | None = None

    def in_words(self) -> str:
        return "over range" if self.mm is None else f"{self.mm:f} mm"


class Indicator(Protocol):
    @property
    def connections(self) -> int:
        """Rises whenever the origin may have changed: port opened, switched on, or new format."""

    async def read(self) -> Reading:
        """A fresh reading, opening the port if need be. Safe to cancel."""


class SerialIndicator:
    def __init__(self, settings: IndicatorSettings, link: SerialLink) -> None:
        self.settings = settings
        self.latch = Latch(settings)
        self._link = link
        self._query = Query(
            settings.codec,
            settings.address,
            timeout_s=settings.timeout_ms / 1000,
            min_poll_s=settings.min_poll_ms / 1000,
        )

    @property
    def connections(self) -> int:
        return self._link.connections + self.latch.relearnt

    async def read(self) -> Reading:
        while True:
            shown, raw = await self._link.ask(self._query)
            if shown is None or self.latch.admits(shown):
                return reading_of(shown, raw, self.settings)


def reading_of(shown: Shown | None, raw: bytes, settings: IndicatorSettings) -> Reading:
    if shown is None:
        return Reading(None, raw)
    scale = _MM_PER_UNIT[shown.unit or settings.unit] * (settings.scale or 1)
    mm = shown.value * scale * settings.direction
    return Reading(mm or abs(mm), raw, step_mm=scale.scaleb(-shown.decimals))


class ModbusIndicator:
    def __init__(
        self, settings: IndicatorSettings, profile: IndicatorProfile, unit: ModbusUnit
    ) -> None:
        self._direction = settings.direction
        self.unit = unit
        self.profile = profile
        if settings.scale is not None:
            self.profile = profile.scaled(settings.scale * _MM_PER_UNIT[settings.unit])

    @property
    def connections(self) -> int:
        return self.unit.link.wire.connections

    async def read(self) -> Reading:
        return self.reading_in(await self.unit.fetch(self.profile.table, self.profile.span))

    def reading_in(self, block: Block) -> Reading:
        length = self.profile.decode(block)
        if length is None:
            return Reading(None, block.raw)
        mm = length * self._direction
        return Reading(mm or abs(mm), block.raw, self.profile.resolution_mm)
