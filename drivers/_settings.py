"""How each device is wired, as the settings file states it."""

from dataclasses import asdict, replace
from typing import Literal
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, Field, field_validator

from drivers._codecs import PROTOCOLS, Line


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class IndicatorSettings(Settings):
    protocol: str
    port: str = Field(min_length=1)
    direction: Literal[1, -1] = 1
    channel: int = Field(default=1, ge=1, le=9)
    unit: Literal["mm", "inch"] = "mm"
    decimals: int | None = Field(default=None, ge=1, le=6)
    baud: int | None = Field(default=None, gt=0)
    data_bits: Literal[7, 8] | None = None
    parity: Literal["N", "E", "O"] | None = None
    stop_bits: Literal[1, 2] | None = None
    timeout_ms: int = Field(default=500, ge=1, le=60_000)
    min_poll_ms: int = Field(default=0, ge=0, le=60_000)

    @field_validator("protocol")
    @classmethod
    def _known_protocol(cls, protocol: str) -> str:
        if protocol not in PROTOCOLS:
            raise ValueError(f"{protocol!r} is not a known protocol; use {', '.join(PROTOCOLS)}")
        return protocol

    @field_validator("port")
    @classmethod
    def _local_or_socket(cls, port: str) -> str:
        if "://" in port:
            endpoint(port, "socket")
        return port

    @property
    def line(self) -> Line:
        """The protocol's usual line, with whatever these settings override."""
        usual = PROTOCOLS[self.protocol].line
        return replace(usual, **self.model_dump(include=set(asdict(usual)), exclude_none=True))


class FrameSettings(Settings):
    port: str
    profile: str = "reference"
    unit_id: int = Field(default=1, ge=0, le=255)
    timeout_ms: int = Field(default=250, ge=1, le=60_000)
    watchdog_ms: int = Field(default=1000, ge=10, le=65_535)
    poll_ms: int = Field(default=20, ge=1, le=1000)

    @field_validator("port")
    @classmethod
    def _tcp(cls, port: str) -> str:
        endpoint(port, "tcp")
        return port


def endpoint(url: str, scheme: str) -> tuple[str, int]:
    """The host and port of `scheme://host:port`."""
    parts = urlsplit(url)
    if parts.scheme != scheme or not parts.hostname or not parts.port:
        raise ValueError(f"{url!r} is not understood; write it as {scheme}://host:port")
    return parts.hostname, parts.port
