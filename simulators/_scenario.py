"""A scenario file: a bench, and what is put into it. The defaults fit the shipped example."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from simulators._faults._faults import Fault, Moment
from simulators._physics._pieces import Bush
from simulators._wiring import Wiring

LARGEST_MM = 1000

Size = Annotated[float, Field(gt=0, le=LARGEST_MM)]
Thickness = Annotated[float, Field(ge=0, le=100)]
Celsius = Annotated[float, Field(ge=-20, le=100)]
Seconds = Annotated[float, Field(gt=0, le=3600)]


class Sort(StrEnum):
    MANDREL = "mandrel"
    GOOD = "good"
    LARGE = "large"
    SMALL = "small"
    NOTHING = "nothing"


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class WiringKeys(_Table):
    """`Wiring` as a table, so that a misspelt key can be answered with the nearest known one."""

    protocol: str = Wiring.protocol
    unit: str = Wiring.unit
    transport: str = Wiring.transport
    indicator_profile: str | None = None
    frame_profile: str = Wiring.frame_profile
    rtu: bool = Wiring.rtu
    thermometer: str | None = None
    channels: tuple[int, ...] = Wiring.channels
    rig: str = Wiring.rig
    transmitter: str = Wiring.transmitter
    module: str | None = None
    signals: bool = False

    @model_validator(mode="after")
    def _can_be_wired(self) -> Self:
        self.build()
        return self

    def build(self) -> Wiring:
        return Wiring(**self.model_dump())


class Drawing(_Table):
    smallest_mm: Size = 34.045
    largest_mm: Size = 34.085
    width_mm: Size = 30
    steel_mm: Thickness = 1.55
    lining_mm: Thickness = 0.45
    material: str = "steel-copper"

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if self.smallest_mm >= self.largest_mm:
            raise ValueError("smallest_mm must be less than largest_mm")
        self.bush(self.smallest_mm)
        return self

    def bush(self, diameter_mm: float) -> Bush:
        return Bush(diameter_mm, self.width_mm, self.steel_mm, self.lining_mm, self.material)


class Entry(_Table):
    piece: Sort | None = None
    diameter_mm: Size | None = None
    strokes: Annotated[int, Field(ge=1, le=1_000_000)] = 1
    fault: Fault | None = None
    when: Moment = Moment.HOLDING
    heal_after_s: Seconds = 5
    replies: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _is_clear(self) -> Self:
        if (self.piece is None) == (self.diameter_mm is None):
            raise ValueError("give either piece or diameter_mm")
        if self.fault is None and self.model_fields_set & {"when", "heal_after_s", "replies"}:
            raise ValueError("when, heal_after_s and replies need a fault")
        return self


class Scenario(_Table):
    seed: int = 0
    speedup: Annotated[float, Field(gt=0, le=1000)] = 1
    late_s: Seconds = 1.5
    block_diameter_mm: Size = 34.074
    mandrel_diameter_mm: Size = 34.070
    load_n: Annotated[float, Field(gt=0, le=100_000)] = 9500
    block_c: Celsius = 20
    part_c: Celsius = 20
    wiring: WiringKeys = Field(default_factory=WiringKeys)
    bush: Drawing = Field(default_factory=Drawing)
    pieces: list[Entry] = Field(default_factory=lambda: [Entry(piece=Sort.MANDREL, strokes=3)])
