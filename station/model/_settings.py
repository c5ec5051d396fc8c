"""The sections of station.toml that are not about devices."""

import re
from datetime import timedelta
from ipaddress import ip_address
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from station.model._message import Frozen, InputError, say, term
from station.model._shifts import ShiftStarts
from station.model._values import MISSING, Line, Name

LanguageCode = Literal["en", "ru"]
MethodFamily = Literal["bushes", "half-bearings", "marine", "assembly", "inspection"]


def is_ip_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True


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

    def address(self, bound: tuple[str, int] | None = None) -> str:
        """For a browser on this PC. `bound` is the host and port that its socket really has."""
        host, port = bound or (self.host, self.port)
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        scheme = "https" if self.certificate_file else "http"
        return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"

    @property
    def session_length(self) -> timedelta:
        return timedelta(hours=self.session_hours)

    @model_validator(mode="after")
    def _key_has_certificate(self) -> Self:
        if self.key_file and not self.certificate_file:
            raise InputError(MISSING.at("certificate_file"))
        return self


class DatabaseSettings(Frozen):
    url: str = Field(default="sqlite:///station.db", repr=False)
    head_file: Line | None = None


_USUAL_DEFECTS = {
    "D1": term("Too large"),
    "D2": term("Too small"),
    "D3": term("Wall thickness"),
    "D4": term("Burrs or damage"),
    "D5": term("Lining or coating"),
    "D6": term("Wrong or mixed parts"),
    "D9": term("Other"),
}


class QualitySettings(Frozen):
    organisation: Line | None = None
    address: Line | None = None
    logo: Line | None = None
    release_own_measurements: bool = False
    # As the operator is told it, such as "the red box".
    reject_place: Name | None = None
    target_cpk: float = Field(default=1.33, ge=0.5, le=5)
    shifts: ShiftStarts = {"1": 6 * 60, "2": 14 * 60, "3": 22 * 60}
    defect_codes: dict[Name, Name] = Field(
        default=dict(_USUAL_DEFECTS), min_length=1, max_length=200
    )
    # For how long a gauge study holds.
    study_months: int = Field(default=12, ge=1, le=120)
    # The pages do not offer these. Recipes that exist go on working.
    hidden_methods: tuple[MethodFamily, ...] = ()


class PrinterSettings(Frozen):
    """A label printer that takes ZPL over the network."""

    host: str = Field(min_length=1)
    port: int = Field(default=9100, ge=1, le=65_535)
    dpi: Literal[203, 300, 600] = 203
    width_mm: int = Field(default=100, ge=50, le=200)
    height_mm: int = Field(default=50, ge=25, le=200)
    # One that is stored in the printer, where its font 0 has no Cyrillic.
    font: str | None = Field(default=None, pattern=r"^[A-Z]:[A-Za-z0-9_-]{1,16}\.(TTF|TTE|FNT)$")


def _mailbox(address: str) -> str:
    if not re.fullmatch(r"[\w.+'=-]+@[\w.-]+", address, re.ASCII):
        raise InputError(say("mailbox", "Write only the address, like qa@example.com."))
    return address


def _web_address(url: str) -> str:
    if not re.fullmatch(r"https?://[\w.:\[\]-]+([/?][!-~]*)?", url, re.ASCII):
        raise InputError(say("web_address", "Write the address like https://example.com/path."))
    return url


_Mailbox = Annotated[str, AfterValidator(_mailbox)]
_Url = Annotated[str, AfterValidator(_web_address)]


class EmailSettings(Frozen):
    host: str = Field(min_length=1)
    port: int | None = Field(default=None, ge=1, le=65_535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: str | None = None
    username: str | None = None
    password: str = Field(default="", repr=False)
    sender: _Mailbox
    to: tuple[_Mailbox, ...] = Field(min_length=1, max_length=50)

    @field_validator("to", mode="before")
    @classmethod
    def _as_in_a_mail_program(cls, given: object) -> object:
        return re.findall(r"[^\s,;]+", given) if isinstance(given, str) else given


class WebhookSettings(Frozen):
    url: _Url = Field(repr=False)
    secret: str | None = Field(default=None, repr=False)
    ca_file: str | None = None


class NotifySettings(Frozen):
    """`link` is the station's address as the readers reach it."""

    link: _Url | None = None
    email: EmailSettings | None = None
    webhook: WebhookSettings | None = None


class MqttSettings(Frozen):
    host: str = Field(min_length=1)
    port: int = Field(default=1883, ge=1, le=65_535)
    username: str | None = None
    password: str | None = Field(default=None, repr=False)
    tls: bool = False
    ca_file: str | None = None
    certificate_file: str | None = None
    key_file: str | None = None


def _plant_address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme == "http" and not _is_loopback(parts.hostname or ""):
        problem = say(
            "plant_without_tls",
            "Write https://, or the token would cross the network in the clear. “gauge-station "
            "tls” makes the plant a certificate.",
        )
        raise InputError(problem)
    return url.rstrip("/")


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def bench_token(token: str) -> str:
    if not re.fullmatch(r"[!-~]{32,200}", token):
        raise InputError(
            say("bench_token", "Give the whole token. It has at least 32 characters, and no space.")
        )
    return token


class PlantSettings(Frozen):
    url: Annotated[_Url, AfterValidator(_plant_address)]
    token: Annotated[str, AfterValidator(bench_token)] = Field(repr=False)
    ca_file: str | None = None


class BackupSettings(Frozen):
    folder: str = Field(default="backups", min_length=1)
    every_hours: float = Field(default=24, ge=0.01, le=24 * 366)
    keep: int = Field(default=14, ge=1, le=10_000)


class LogSettings(Frozen):
    folder: str = Field(default="logs", min_length=1)
    level: Literal["debug", "info", "warning", "error"] = "info"
    megabytes: float = Field(default=10, ge=0.001, le=10_000)
    keep: int = Field(default=10, ge=1, le=10_000)
