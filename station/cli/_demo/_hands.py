"""Plays the operator's hands: puts a piece in the simulated block as each cycle starts."""

import random
from enum import StrEnum
from typing import Any

from simulators import Block, Bush, Mandrel, Simulator
from station.methods import Setup
from station.model import Cycle, Kind


class Feed(StrEnum):
    AUTOMATIC = "automatic"
    MASTER = "master"
    GOOD = "good"
    LARGE = "large"
    SMALL = "small"
    NOTHING = "nothing"


class Hands:
    def __init__(self, simulator: Simulator) -> None:
        self.simulator, self.choice = simulator, Feed.AUTOMATIC
        self._random = random.Random()

    def feed(self, cycle: Cycle, setup: Setup) -> None:
        recipe: Any = setup.recipe
        tooling: Any = setup.tooling
        choice = self.choice
        if choice is Feed.AUTOMATIC:
            choice = Feed.MASTER if cycle.kind is Kind.ZERO else Feed.GOOD
        self.simulator.mount(Block(float(tooling.block_diameter_mm)))
        if choice is Feed.NOTHING:
            self.simulator.put(None)
        elif choice is Feed.MASTER:
            self.simulator.put(Mandrel(float(tooling.mandrel_diameter_mm)))
        else:
            self.simulator.put(self._bush(recipe.part, choice))

    def _bush(self, part: Any, choice: Feed) -> Bush:
        # Where in its tolerance the bush lies: 0 is the lower limit and 1 the upper.
        centre = {Feed.GOOD: 0.5, Feed.LARGE: 1.3, Feed.SMALL: -0.35}[choice]
        place = centre + self._random.triangular(-0.2, 0.2)
        size = float(part.smallest) + place * float(part.largest - part.smallest)
        return Bush(
            size, float(part.width_mm), float(part.steel), float(part.lining), part.material
        )
