"""The limits that a bench works by."""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field

from station.model._message import Frozen
from station.model._values import (
    NotNegative,
    Positive,
    parse_number,
)

_Percent = Annotated[Decimal, Field(gt=100, le=150), BeforeValidator(parse_number)]
_Travel = Annotated[Decimal, Field(ge=Decimal("0.01"), le=5), BeforeValidator(parse_number)]


class Rules(Frozen):
    """The bench's own limits: the `[rules]` of its settings."""

    peak_load_percent: _Percent = Decimal(110)
    slowest_mm_s: Positive | None = None
    settle_readings: int = Field(default=5, ge=3, le=50)
    settle_ms: int = Field(default=200, ge=0, le=10_000)
    settle_band_mm: NotNegative = Decimal("0.001")
    refresh_ms: int | None = Field(default=None, ge=0, le=10_000)
    settle_timeout_ms: int = Field(default=6000, ge=50, le=60_000)
    stroke_timeout_ms: int = Field(default=20_000, ge=100, le=300_000)
    least_travel_mm: _Travel = Decimal("0.05")
    ram_agreement_mm: Positive | None = None
    ram_witness: bool = True
    zero_strokes: int = Field(default=3, ge=2, le=10)
    zero_agreement_mm: NotNegative = Decimal("0.002")
    drift_limit_mm: Positive = Decimal("0.002")
    total_drift_limit_mm: Positive = Decimal("0.005")
    check_after_parts: int = Field(default=100, ge=1)
    check_after_minutes: Positive = Decimal(60)
    take_back_s: int = Field(default=5, ge=0, le=60)
    answer_timeout_s: int = Field(default=900, ge=1, le=86_400)
    verification_days: int | None = Field(default=None, ge=1, le=3660)
    temperature_age_minutes: Positive = Decimal(120)
