"""The true state of a bench, and its physics with no wires and no waiting."""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

from simulators._frames._controller import Controller, Status
from simulators._frames._machine import State
from simulators._physics._indicator import STROKE_MM, Indicator
from simulators._physics._pieces import Block, Mandrel, Piece
from simulators.people._lots import TrueBush

# A station reads on until its last readings are within one step.
_SETTLED_MM = 0.0015
_RATED_N, _POLL_S, _LONG_ENOUGH_S = 100_000, 0.0211, 1.0


@dataclass(frozen=True)
class Condition:
    """`rig_mm` is how much too large a bush reads, as it does under a wrong load.

    With `stand_in_mm`, a bush of that Δz is taken for the mandrel.
    """

    bore_mm: float = 34.074
    mandrel_mm: float = 34.070
    dirt_mm: float = 0.0
    slip_mm: float = 0.0
    rig_mm: float = 0.0
    seat_mm: float = 0.0
    stand_in_mm: float = 0.0
    force_scale: float = 1.0

    @property
    def mandrel(self) -> Piece:
        if self.stand_in_mm:
            return TrueBush(None, self.stand_in_mm).piece()
        return Mandrel(self.mandrel_mm + self.dirt_mm)

    @property
    def tooling_is_new(self) -> bool:
        return (self.bore_mm, self.mandrel_mm) == (Condition.bore_mm, Condition.mandrel_mm)


class BareStroke(NamedTuple):
    """`closing` has statuses from the start and the build-up; `held` is from after the readings."""

    open_mm: float
    held_mm: list[float]
    closing: list[Status]
    held: Status


class BareBench:
    """Takes pieces and quirks as a `Simulator` does. Its time passes only within a stroke."""

    def __init__(self, seed: int) -> None:
        self._controller = Controller(_RATED_N, 1.0, Random(f"frame {seed}"))
        self._ram, self._indicator = self._controller.ram, Indicator(Random(f"indicator {seed}"))

    def mount(self, block: Block) -> None:
        self._ram.fixture.block = block

    def put(self, piece: Piece | None) -> None:
        self._ram.fixture.piece = piece

    def set_temperatures(self, block_c: float, part_c: float) -> None:
        self._ram.fixture.block_c, self._ram.fixture.part_c = block_c, part_c

    def adjust(self, **changes: Any) -> None:
        self._ram.quirks = replace(self._ram.quirks, **changes)
        self._ram.fixture.dirt_mm = self._ram.quirks.dirt_mm

    def stroke(self, load_n: float, speed_mm_s: float, readings: int) -> BareStroke:
        frame, read, quirks = self._controller, self._indicator.read_mm, self._ram.quirks
        open_mm = read(STROKE_MM, quirks)
        closing: list[Status] = []
        frame.load(load_n, speed_mm_s, math.inf)
        while frame.state in (State.APPROACHING, State.BUILDING):
            if frame.state is State.BUILDING or len(closing) < 2:
                closing.append(frame.status())
            frame.advance(frame.now_s + _POLL_S)
        frame.advance(frame.now_s + _LONG_ENOUGH_S)
        held_mm = [read(self._ram.gap_mm, quirks) for _ in range(readings)]
        while max(held_mm[-readings:]) - min(held_mm[-readings:]) > _SETTLED_MM:
            held_mm.append(read(self._ram.gap_mm, quirks))
        held = frame.status()
        frame.release()
        frame.advance(frame.now_s + _LONG_ENOUGH_S)
        return BareStroke(open_mm, held_mm[-readings:], closing, held)
