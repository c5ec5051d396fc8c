"""Tooling whose calibrated size is part of every result, and so of its uncertainty."""

from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field

from station.model import COVERAGE, Contribution, Divisor, Term, Tooling, parse_number, say

# Coefficients of linear thermal expansion, per kelvin.
STEEL_EXPANSION, COPPER_EXPANSION = Decimal("11.5e-6"), Decimal("18e-6")

Expanded = Annotated[Decimal, Field(gt=0, le=Decimal("0.05")), BeforeValidator(parse_number)]
_Factor = Annotated[Decimal, Field(ge=1, le=4), BeforeValidator(parse_number)]


class Master(Tooling):
    """`uncertainty_mm` is the U of its certificate."""

    uncertainty_mm: Expanded | None = None
    coverage_factor: _Factor | None = None


def calibration(
    key: str,
    what: str,
    tooling: Master | None,
    gain: Decimal = Decimal(1),
    own_mm: Decimal | None = None,
) -> Contribution:
    """The budget's line for a calibrated size. `own_mm` is its U, if it has one of its own."""
    label = say("input", "Calibration: {what}", what=Term(what))
    expanded = (own_mm or tooling.uncertainty_mm) if tooling else None
    if not (tooling and expanded):
        source = say("source", "Enter the U of its certificate with the tooling.")
        return Contribution(key, label, source, None, Divisor.of(COVERAGE), gain)
    name = f"{tooling.id}, {tooling.certificate}" if tooling.certificate else tooling.id
    source = say("source", "Certificate of {name}", name=name)
    divisor = Divisor.of(tooling.coverage_factor or COVERAGE)
    return Contribution(key, label, source, expanded, divisor, gain)
