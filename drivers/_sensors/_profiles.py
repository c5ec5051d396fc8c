"""The register maps of Modbus indicators and thermometers. No I/O."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from pydantic import Field, model_validator

from drivers._errors import DeviceError, Failure
from drivers._modbus._registers import LAST_ADDRESS, Block, OneRead, Register
from drivers._settings import LineSettings

_TENTH = Decimal("0.1")


class SensorProfile(OneRead):
    """Any `status` but the code named `ok` is a fault; the other codes give faults their names."""

    line: LineSettings = LineSettings()
    status: Register | None = None
    codes: dict[str, int] = {"ok": 0}

    @model_validator(mode="after")
    def _knows_health(self) -> Self:
        if "ok" not in self.codes or len(set(self.codes.values())) != len(self.codes):
            raise ValueError("codes needs an entry named ok, and a code of its own for each entry")
        return self

    def _require_health(self, block: Block, who: str) -> None:
        if self.status is None or (code := block.number(self.status)) == self.codes["ok"]:
            return
        name = next((name for name, known in self.codes.items() if known == code), "a fault")
        detail = f"{who} reports {name.replace('_', ' ')} (status {code:#06x})"
        raise DeviceError(Failure.REPORTED, detail)


class IndicatorProfile(SensorProfile):
    length_mm: Register
    step_mm: Decimal | None = Field(default=None, gt=0)
    range_mm: Decimal = Field(default=Decimal(500), gt=0, le=100_000)
    over_range: tuple[Decimal, ...] = ()

    @model_validator(mode="after")
    def _has_a_step(self) -> Self:
        if self.length_mm.type == "float32" and self.step_mm is None:
            raise ValueError("a float32 length needs step_mm, the indicator's resolution")
        return self

    @property
    def resolution_mm(self) -> Decimal:
        return self.step_mm or self.length_mm.scale / self.length_mm.per

    def scaled(self, mm_per_count: Decimal) -> Self:
        register = self.length_mm.model_copy(update={"scale": mm_per_count, "per": 1})
        return self.model_copy(update={"length_mm": register})

    def decode(self, block: Block) -> Decimal | None:
        """None is over range."""
        self._require_health(block, "the indicator")
        length = block.value(self.length_mm)
        if abs(length) > self.range_mm or block.counts(self.length_mm) in self.over_range:
            return None
        return (length / self.resolution_mm).quantize(1, ROUND_HALF_UP) * self.resolution_mm


class ThermometerProfile(SensorProfile):
    """Addresses are those of channel 1; each further channel lies `stride` registers on."""

    temperature_c: Register
    channels: int = Field(ge=2, le=64)
    stride: int = Field(ge=1)
    lowest_c: Decimal = Field(default=Decimal(-30), ge=-273)
    highest_c: Decimal = Field(default=Decimal(150), le=2000)

    @model_validator(mode="after")
    def _channels_fit(self) -> Self:
        if self.span_of(self.channels)[-1] > LAST_ADDRESS:
            raise ValueError(f"the last channel lies beyond register {LAST_ADDRESS}")
        return self

    def span_of(self, channel: int) -> range:
        shift = (channel - 1) * self.stride
        return range(self.span.start + shift, self.span.stop + shift)

    def decode(self, block: Block, channel: int) -> Decimal:
        as_first, who = Block(self.span.start, block.words), f"thermometer channel {channel}"
        self._require_health(as_first, who)
        celsius = as_first.value(self.temperature_c)
        if not self.lowest_c <= celsius <= self.highest_c:
            detail = f"{who} reads {celsius:.4g} °C, as an open or shorted probe does"
            raise DeviceError(Failure.REPORTED, detail)
        return celsius.quantize(_TENTH, ROUND_HALF_UP) + 0
