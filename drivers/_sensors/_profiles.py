"""The register maps of Modbus indicators, thermometers and load cells. No I/O."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from drivers._errors import DeviceError, Failure
from drivers._modbus._registers import LAST_ADDRESS, Block, OneRead, Register
from drivers._settings import LineSettings, LoadCellSettings

_TENTH = Decimal("0.1")
_BEYOND_ANY_FRAME_N = 10_000_000


class SensorProfile(OneRead):
    """Any `status` but the code named `ok` is a fault; the other codes give faults their names.

    With `masks`, the status is a set of bits, and only those that they name are faults.
    """

    line: LineSettings = LineSettings()
    status: Register | None = None
    codes: dict[str, int] = {"ok": 0}
    masks: dict[str, Annotated[int, Field(ge=1)]] = {}

    @model_validator(mode="after")
    def _knows_health(self) -> Self:
        if "ok" not in self.codes or len(set(self.codes.values())) != len(self.codes):
            raise ValueError("codes needs an entry named ok, and a code of its own for each entry")
        if self.masks and (self.status is None or "codes" in self.model_fields_set):
            raise ValueError("masks needs a status register, and takes the place of codes")
        return self

    def _require_health(self, block: Block, who: str) -> None:
        if self.status is None:
            return
        code = block.number(self.status)
        fault = self._fault_in(code)
        if fault:
            detail = f"{who} reports {fault.replace('_', ' ')} (status {code:#06x})"
            raise DeviceError(Failure.REPORTED, detail)

    def _fault_in(self, code: int) -> str | None:
        if self.masks:
            return " and ".join(name for name, mask in self.masks.items() if code & mask)
        if code == self.codes["ok"]:
            return None
        return next((name for name, known in self.codes.items() if known == code), "a fault")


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
        who = f"thermometer channel {channel}"
        as_first = Block(self.span.start, block.words)  # Moved to the addresses of channel 1.
        self._require_health(as_first, who)
        celsius = as_first.value(self.temperature_c)
        if not self.lowest_c <= celsius <= self.highest_c:
            detail = f"{who} reads {celsius:.4g} °C, as an open or shorted probe does"
            raise DeviceError(Failure.REPORTED, detail)
        return celsius.quantize(_TENTH, ROUND_HALF_UP) + 0  # Adding 0 turns -0 into 0.


class ForceReading(NamedTuple):
    """`peak_n` is the transmitter's own peak, which may date from any earlier stroke."""

    force_n: Decimal
    peak_n: Decimal | None = None


class LoadCellProfile(SensorProfile):
    """`force` and `peak` are in the transmitter's own counts or units."""

    force: Register
    peak: Register | None = None
    # For a transmitter that refuses a read across the gap between its values.
    status_apart: bool = False

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        if self.status_apart and self.status is None:
            raise ValueError("status_apart needs a status register")
        return self

    @property
    def reads(self) -> tuple[range, ...]:
        if not (self.status_apart and self.status):
            return (self.span,)
        return self.model_copy(update={"status": None}).span, self.status.addresses

    def fitted(self, settings: LoadCellSettings) -> Self:
        """This profile, scaled by the settings to newtons that rise under load."""

        def fit(register: Register) -> Register:
            changes = {
                "scale": register.scale * settings.scale_n,
                "sign": register.sign * settings.direction,
                "word_order": settings.word_order or register.word_order,
            }
            return register.model_copy(update=changes)

        peak = fit(self.peak) if self.peak else None
        return self.model_copy(update={"force": fit(self.force), "peak": peak})

    def decode(self, blocks: Sequence[Block]) -> ForceReading:
        self._require_health(blocks[-1], "the transmitter")
        peak_n = _force(blocks[0], self.peak) if self.peak else None
        return ForceReading(_force(blocks[0], self.force), peak_n)


def _force(block: Block, register: Register) -> Decimal:
    newtons = block.value(register)
    if abs(newtons) > _BEYOND_ANY_FRAME_N:
        raise DeviceError(Failure.GARBLED, f"register {register.address} holds {newtons:.3g} N")
    return newtons.quantize(_TENTH, ROUND_HALF_UP) + 0  # Adding 0 turns -0 into 0.
