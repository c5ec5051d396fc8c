"""The sections of station.toml that are not about devices."""

from typing import Literal

from pydantic import Field

from station.model._message import Frozen
from station.model._values import Line

LanguageCode = Literal["en", "ru"]


class WebSettings(Frozen):
    host: str = Field(default="127.0.0.1", min_length=1)
    port: int = Field(default=8080, ge=0, le=65_535)
    language: LanguageCode = "en"
    session_hours: float = Field(default=12, gt=0, le=24 * 30)


class DatabaseSettings(Frozen):
    url: str = Field(default="sqlite:///station.db", repr=False)


class QualitySettings(Frozen):
    organisation: Line | None = None
    release_own_measurements: bool = False
