"""The true state of a bench, and its physics with no wires and no waiting."""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple

from simulators._frames._controller import Controller
from simulators._frames._cylinder import Cylinder
from simulators._frames._lever import Grip, Lever
from simulators._frames._machine import Machine, State
from simulators._physics._indicator import Indicator
from simulators._physics._pieces import Block, Mandrel, Piece
from simulators.people._lots import TrueBush

# A station reads on until its last readings are within one step.
_SETTLED_MM = 0.0015
_RATED_N, _POLL_S, _LONG_ENOUGH_S, _BETWEEN_READINGS_S = 100_000, 0.0211, 1.0, 0.13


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


class Glance(NamedTuple):
    """The frame and the indicator at one moment of a stroke."""

    seconds: float
    force_n: float
    position_mm: float
    reading_mm: float


class BareStroke(NamedTuple):
    """`closing` has the start and the build-up. `held` goes on until the readings have settled."""

    closing: list[Glance]
    held: list[Glance]
    peak_n: float
    top_speed_mm_s: float


class BareBench:
    """Takes pieces and quirks as a `Simulator` does. Its time passes only within a stroke."""

    def __init__(self, seed: int, rig: str = "controller") -> None:
        kind = {"controller": Controller, "valve": Cylinder, "manual": Lever}[rig]
        self._machine: Machine = kind(_RATED_N, 1.0, Random(f"frame {seed}"))
        self._ram, self._indicator = self._machine.ram, Indicator(Random(f"indicator {seed}"))

    def mount(self, block: Block) -> None:
        self._ram.fixture.block = block

    def put(self, piece: Piece | None) -> None:
        self._machine.put(piece)

    def set_temperatures(self, block_c: float, part_c: float) -> None:
        self._ram.fixture.block_c, self._ram.fixture.part_c = block_c, part_c

    def adjust(self, **changes: Any) -> None:
        self._ram.set_quirks(replace(self._ram.quirks, **changes))

    def stroke(self, load_n: float, speed_mm_s: float, readings: int) -> BareStroke:
        machine, began_s = self._machine, self._machine.now_s
        closing = [self._glance(began_s)]
        self._close(load_n, speed_mm_s)
        while machine.state in (State.APPROACHING, State.BUILDING):
            if machine.state is State.BUILDING:
                closing.append(self._glance(began_s))
            machine.advance(machine.now_s + _POLL_S)
        machine.advance(machine.now_s + _LONG_ENOUGH_S)
        held: list[Glance] = []
        while len(held) < readings or _spread_mm(held[-readings:]) > _SETTLED_MM:
            held.append(self._glance(began_s))
            machine.advance(machine.now_s + _BETWEEN_READINGS_S)
        self._ram.release()
        machine.advance(machine.now_s + _LONG_ENOUGH_S)
        peak_n = self._ram.peak_n * self._ram.quirks.force_scale
        return BareStroke(closing, held[-readings:], peak_n, self._ram.top_speed_mm_s)

    def _close(self, load_n: float, speed_mm_s: float) -> None:
        if isinstance(self._machine, Controller):
            self._machine.load(load_n, speed_mm_s, math.inf)
        elif isinstance(self._machine, Lever):
            self._machine.pull(load_n, Grip(overshoot=Grip.overshoot + self._ram.quirks.overshoot))
        else:
            self._ram.load(load_n, speed_mm_s)

    def _glance(self, began_s: float) -> Glance:
        machine = self._machine
        position_mm = machine.status().position_mm if isinstance(machine, Controller) else 0.0
        reading_mm = self._indicator.read_mm(self._ram.gap_mm, self._ram.quirks)
        return Glance(machine.now_s - began_s, machine.sense_force_n(), position_mm, reading_mm)


def _spread_mm(glances: list[Glance]) -> float:
    readings = [each.reading_mm for each in glances]
    return max(readings) - min(readings)
