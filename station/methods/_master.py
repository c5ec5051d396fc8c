"""Comparing a part with a master, whose size is part of every result and of its uncertainty."""

from decimal import Decimal
from typing import Annotated, Protocol

from pydantic import BeforeValidator, Field

from station.model import (
    COVERAGE,
    Contribution,
    Divisor,
    Figure,
    Influences,
    Plan,
    Recipe,
    Term,
    Tooling,
    parse_number,
    say,
)

# How far from its master a gauge may read.
RANGE_MM = Decimal("0.5")
# Coefficients of linear thermal expansion, per kelvin.
STEEL_EXPANSION, COPPER_EXPANSION = Decimal("11.5e-6"), Decimal("18e-6")

Expanded = Annotated[Decimal, Field(gt=0, le=Decimal("0.05")), BeforeValidator(parse_number)]
_Factor = Annotated[Decimal, Field(ge=1, le=4), BeforeValidator(parse_number)]


class Master(Tooling):
    """`uncertainty_mm` is the U of its certificate."""

    uncertainty_mm: Expanded | None = None
    coverage_factor: _Factor | None = None


class _WithAValue(Protocol):
    @property
    def figure(self) -> Figure: ...


def master_figures(tooling: _WithAValue | None) -> tuple[Figure, ...]:
    return (tooling.figure,) if tooling else ()


def on_master(key: str, label: str, plan: Plan, *offsets: Decimal, clause: str = "") -> Figure:
    """The master's calibrated size, plus how much more each indicator read on the part."""
    master = plan["master_mm"]
    working = " + ".join([f"{master}", *(f"({offset})" for offset in offsets)])
    return Figure(key, label, master + sum(offsets), working=working, clause=clause)


def against_master(_: Recipe, tooling: Master | None, plan: Plan) -> Influences:
    """The budget's inputs for a size that is the master's plus one indicator's offset."""
    return Influences(
        tooling=(calibration("master", plan.master, tooling),),
        indicators=(plan.part.reads[0].indicator,),
        per_kelvin_mm=STEEL_EXPANSION * (plan.limits[0].upper or 0),
    )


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
