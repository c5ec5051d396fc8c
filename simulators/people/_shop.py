"""The true state of a bench, and its physics with no wires and no waiting."""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

from simulators._indicator import STROKE_MM, Indicator
from simulators._pieces import Block, Fixture, Mandrel, Piece
from simulators._quirks import Quirks


@dataclass(frozen=True)
class Condition:
    """`rig_mm` is how much too large a bush reads, as it does under a wrong load."""

    bore_mm: float = 34.074
    mandrel_mm: float = 34.070
    dirt_mm: float = 0.0
    slip_mm: float = 0.0
    rig_mm: float = 0.0

    @property
    def mandrel(self) -> Mandrel:
        return Mandrel(self.mandrel_mm + self.dirt_mm)

    @property
    def tooling_is_new(self) -> bool:
        return (self.bore_mm, self.mandrel_mm) == (Condition.bore_mm, Condition.mandrel_mm)


class BareStroke(NamedTuple):
    open_mm: float
    held_mm: list[float]
    speed_mm_s: float
    peak_n: float


class BareBench:
    """Takes pieces and quirks as a `Simulator` does."""

    def __init__(self, seed: int) -> None:
        self._fixture, self._quirks = Fixture(), Quirks()
        self._indicator = Indicator(Random(f"indicator {seed}"))

    def mount(self, block: Block) -> None:
        self._fixture.block = block

    def put(self, piece: Piece | None) -> None:
        self._fixture.piece = piece

    def adjust(self, **changes: Any) -> None:
        self._quirks = replace(self._quirks, **changes)

    def stroke(self, load_n: float, speed_mm_s: float, readings: int) -> BareStroke:
        read, quirks = self._indicator.read_mm, self._quirks
        gap_mm = self._fixture.gap_mm(load_n, math.inf)
        return BareStroke(
            read(STROKE_MM, quirks),
            [read(gap_mm, quirks) for _ in range(readings)],
            speed_mm_s * quirks.speed_factor,
            load_n * (1 + quirks.overshoot),
        )
