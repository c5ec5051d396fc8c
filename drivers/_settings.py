"""How each device is wired, as the settings file states it."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from drivers._codecs import PROTOCOLS, Codec, custom
from drivers._line import Line
from drivers._ports import is_tcp, require_port

_LINE_KEYS = {"baud", "data_bits", "parity", "stop_bits", "dtr", "rts"}
_WIRED_KEYS = {"port", "timeout_ms", "gap_ms", "connect_delay_ms", *_LINE_KEYS}
_TEXT_KEYS = {"channel", "decimals", "width", "min_poll_ms", *_WIRED_KEYS}
_OWN_KEYS = {
    "modbus": {"profile", "unit_id", "scale", "framing", "handle_local_echo", *_WIRED_KEYS},
    "custom": {"request", "pattern", "terminator", "scale", "padded", "listen", *_TEXT_KEYS},
    "keyboard": {"step_mm", "hold_s"},
}
PROTOCOL_NAMES = (*PROTOCOLS, *_OWN_KEYS)
_ASKING_KEYS = {"request", "min_poll_ms", "gap_ms"}
_LAST_RTU_UNIT = 247

_Pin = Annotated[int, Field(ge=0, le=255)]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class LineSettings(Settings):
    baud: int | None = Field(default=None, ge=50, le=4_000_000)
    data_bits: Literal[7, 8] | None = None
    parity: Literal["N", "E", "O"] | None = None
    stop_bits: Literal[1, 2] | None = None
    dtr: bool | None = None
    rts: bool | None = None

    @property
    def stated_line(self) -> dict[str, Any]:
        return self.model_dump(include=_LINE_KEYS, exclude_none=True)


class PortSettings(LineSettings):
    port: str
    unit_id: int = Field(default=1, ge=0, le=255)
    framing: Literal["rtu", "ascii"] | None = None
    handle_local_echo: bool = False
    timeout_ms: int = Field(default=500, ge=1, le=60_000)
    gap_ms: int = Field(default=0, ge=0, le=10_000)
    connect_delay_ms: int = Field(default=0, ge=0, le=10_000)

    def _require_modbus(self) -> None:
        require_port(self.port, modbus=True)
        if is_tcp(self.port):
            if self.framing:
                raise ValueError(
                    f"for {self.framing} framing, write the port as socket://host:port"
                )
            return
        if not 1 <= self.unit_id <= _LAST_RTU_UNIT:
            raise ValueError(
                f"unit_id must be 1 to {_LAST_RTU_UNIT} on a serial line; "
                "0 is a broadcast, which no unit answers"
            )
        if self.data_bits == 7 and self.framing != "ascii":
            raise ValueError('Modbus RTU needs data_bits = 8; for 7, set framing = "ascii"')


class IndicatorSettings(PortSettings):
    protocol: str
    port: str = ""
    direction: Literal[1, -1] = 1
    unit: Literal["mm", "inch"] = "mm"
    channel: int | None = None
    decimals: int | None = Field(default=None, ge=0, le=7)
    width: int | None = Field(default=None, ge=1, le=32)
    min_poll_ms: int = Field(default=0, ge=0, le=60_000)
    profile: str | None = None
    scale: Decimal | None = Field(default=None, ge=Decimal("1e-9"), le=1000)
    request: str | None = Field(default=None, min_length=1, max_length=64)
    pattern: str | None = Field(default=None, max_length=256)
    terminator: str = Field(default="\r", min_length=1, max_length=8)
    padded: bool = True
    listen: bool = False
    step_mm: Decimal = Field(default=Decimal("0.001"), gt=0, le=1)
    hold_s: int = Field(default=20, ge=1, le=120)

    @classmethod
    def keys_of(cls, protocol: str) -> set[str]:
        return {"protocol", "direction", "unit", *_OWN_KEYS.get(protocol, _TEXT_KEYS)}

    @field_validator("protocol")
    @classmethod
    def _known_protocol(cls, protocol: str) -> str:
        if protocol not in PROTOCOL_NAMES:
            known = ", ".join(PROTOCOL_NAMES)
            raise ValueError(f"{protocol!r} is not a known protocol; use {known}")
        return protocol

    @model_validator(mode="after")
    def _fits_its_protocol(self) -> Self:
        unused = sorted(self.model_dump(exclude_defaults=True).keys() - self.keys_of(self.protocol))
        if unused:
            raise ValueError(f"protocol {self.protocol} has no use for {', '.join(unused)}")
        if self.protocol == "modbus":
            self._require_registers()
        elif self.speaks_text:
            self._require_text()
        return self

    def _require_registers(self) -> None:
        self._require_modbus()
        if not self.profile:
            raise ValueError("protocol modbus needs a profile, such as indicator-int32")
        if self.unit == "inch" and self.scale is None:
            raise ValueError("a profile counts in mm; for inch, give the inches a count as scale")

    def _require_text(self) -> None:
        require_port(self.port, modbus=False)
        unused = self.model_dump(include=_ASKING_KEYS, exclude_defaults=True)
        if self.listen and unused:
            raise ValueError(f"a gauge with listen = true has no use for {', '.join(unused)}")
        codec = self.codec
        if self.address not in codec.channels:
            first, last = codec.channels[0], codec.channels[-1]
            raise ValueError(f"channel must be {first} to {last} for {self.protocol}")
        if codec.pulse_s and self.port.startswith("socket://"):
            raise ValueError("a simplex cable needs DTR: use a local port or rfc2217://")
        if codec.pulse_s and self.dtr is False:
            raise ValueError("a simplex cable needs DTR: leave dtr out")

    @property
    def speaks_text(self) -> bool:
        return self.protocol not in ("modbus", "keyboard")

    @property
    def codec(self) -> Codec:
        """Only for a protocol that `speaks_text`."""
        if self.protocol != "custom":
            return PROTOCOLS[self.protocol]
        if self.pattern is None or not (self.request or self.listen):
            raise ValueError(
                "protocol custom needs a request and a pattern, or listen = true and a pattern"
            )
        return custom(self.request or "", self.pattern, self.terminator, padded=self.padded)

    @property
    def address(self) -> int:
        return self.codec.channels[0] if self.channel is None else self.channel

    @property
    def line(self) -> Line:
        """The protocol's usual line, with whatever these settings override."""
        return replace(self.codec.line, **self.stated_line)


# Between two heartbeats lie their own interval, a status, the beat, and two turns of sensors.
# Each of the five gets a fifth of the watchdog.
SHARES_OF_THE_WATCHDOG = 5


class FrameWiring(PortSettings):
    """The keys of `[frame]`. `FrameSettings` adds the check that they suit the frame's kind."""

    kind: str
    port: str = ""
    profile: str = "reference"
    timeout_ms: int = Field(default=250, ge=1, le=60_000)
    watchdog_ms: int = Field(default=1000, ge=10, le=65_535)
    poll_ms: int = Field(default=20, ge=1, le=1000)
    hold_ms: int = Field(default=500, ge=0, le=10_000)
    rated_load_n: Decimal | None = Field(default=None, gt=0, le=10_000_000)

    @property
    def beat_s(self) -> float:
        return self.watchdog_ms / 1000 / SHARES_OF_THE_WATCHDOG


class LoadCellSettings(PortSettings):
    profile: str
    timeout_ms: int = Field(default=250, ge=1, le=60_000)
    scale_n: Decimal = Field(default=Decimal(1), ge=Decimal("1e-6"), le=100_000)
    direction: Literal[1, -1] = 1
    word_order: Literal["high-first", "low-first"] | None = None

    @model_validator(mode="after")
    def _reachable(self) -> Self:
        self._require_modbus()
        return self


class IoSettings(PortSettings):
    """Outputs and inputs count from zero."""

    profile: str
    timeout_ms: int = Field(default=250, ge=1, le=60_000)
    valve: _Pin | None = None
    pass_output: _Pin | None = None
    fail_output: _Pin | None = None
    ready_output: _Pin | None = None
    start_input: _Pin | None = None
    bin_input: _Pin | None = None
    guard_input: _Pin | None = None
    verdict_s: float = Field(default=5, ge=0.1, le=60)

    @property
    def outputs(self) -> dict[str, int]:
        keys = {"valve", "pass_output", "fail_output", "ready_output"}
        return self.model_dump(include=keys, exclude_none=True)

    @property
    def inputs(self) -> dict[str, int]:
        keys = {"start_input", "bin_input", "guard_input"}
        return self.model_dump(include=keys, exclude_none=True)

    @model_validator(mode="after")
    def _each_pin_has_one_job(self) -> Self:
        self._require_modbus()
        if not (self.outputs or self.inputs):
            raise ValueError("name at least one output or input, such as valve = 0")
        for pins in (self.outputs, self.inputs):
            numbers = list(pins.values())
            twice = [key for key, pin in pins.items() if numbers.count(pin) > 1]
            if twice:
                raise ValueError(f"{' and '.join(twice)} need a number each of their own")
        if self.guard_input is not None and self.valve is None:
            raise ValueError("guard_input is for a valve; a controller reports its own guard")
        return self


class ThermometerSettings(PortSettings):
    profile: str
    block_channel: int = Field(default=1, ge=1, le=64)
    part_channel: int = Field(default=2, ge=1, le=64)

    @model_validator(mode="after")
    def _two_probes(self) -> Self:
        self._require_modbus()
        if self.block_channel == self.part_channel:
            raise ValueError("block_channel and part_channel must be two different probes")
        return self
