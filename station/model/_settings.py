"""The sections of station.toml that are not about devices."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from station.model._message import Frozen, InputError, say
from station.model._values import Line

LanguageCode = Literal["en", "ru"]


def _host_name(name: str) -> str:
    if not re.fullmatch(r"[\w.-]+", name, re.ASCII):
        raise InputError(say("host_name", "Write only the name, like bench-1.example.com."))
    return name


class WebSettings(Frozen):
    host: str = Field(default="127.0.0.1", min_length=1)
    port: int = Field(default=8080, ge=0, le=65_535)
    language: LanguageCode = "en"
    session_hours: float = Field(default=12, gt=0, le=24 * 30)
    allowed_hosts: tuple[Annotated[str, AfterValidator(_host_name)], ...] = ()
    remote_control: bool = False
    certificate_file: Line | None = None
    key_file: Line | None = None

    @model_validator(mode="after")
    def _key_has_certificate(self) -> Self:
        if self.key_file and not self.certificate_file:
            raise InputError(say("missing_key", "This is missing. Add it.").at("certificate_file"))
        return self


class DatabaseSettings(Frozen):
    url: str = Field(default="sqlite:///station.db", repr=False)


class QualitySettings(Frozen):
    organisation: Line | None = None
    address: Line | None = None
    logo: Line | None = None
    release_own_measurements: bool = False


class MqttSettings(Frozen):
    host: str = Field(min_length=1)
    port: int = Field(default=1883, ge=1, le=65_535)
    username: str | None = None
    password: str | None = Field(default=None, repr=False)
    tls: bool = False
    ca_file: str | None = None
    certificate_file: str | None = None
    key_file: str | None = None


class PlantSettings(Frozen):
    database_url: str = Field(repr=False)


class BackupSettings(Frozen):
    folder: str = Field(default="backups", min_length=1)
    every_hours: float = Field(default=24, ge=0.01, le=24 * 366)
    keep: int = Field(default=14, ge=1, le=10_000)


class LogSettings(Frozen):
    folder: str = Field(default="logs", min_length=1)
    level: Literal["debug", "info", "warning", "error"] = "info"
    megabytes: float = Field(default=10, ge=0.001, le=10_000)
    keep: int = Field(default=10, ge=1, le=10_000)
