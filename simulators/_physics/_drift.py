"""A healthy bench: how rough it is, and how it drifts as it warms, sleeps and is remounted."""

import math
from dataclasses import dataclass
from random import Random

_WARMS_IN_MIN = 90
# With the indicator's own noise, this gives a u just under the 0.008 mm of ISO 12307-1.
_ROUGHEST_SEATING_MM = 0.0019
_ROUNDING_MM = 0.001 / math.sqrt(12)


@dataclass
class Drift:
    """`quirks` gives the present drift. The frame is long, so it grows more than the block does.

    `roughness` runs from 0, a laboratory's bench, to 1, the worst that ISO 12307-1 accepts.
    """

    chance: Random
    roughness: float = 0.0
    minutes_on: float = 0.0
    _indicator_origin_mm: float = 0.0
    _ram_origin_mm: float = 0.0

    def __post_init__(self) -> None:
        chance = self.chance
        self._indicator_growth_mm = chance.uniform(-0.003, 0.003)
        self._ram_growth_mm = chance.uniform(-0.015, 0.015)
        self._build = {
            "noise_mm": chance.uniform(0.0001, 0.0003),
            "ram_noise_mm": chance.uniform(0, 0.0005),
            "frame_mm_per_kn": chance.uniform(0, 0.005),
            "seating_mm": self.roughness * _ROUGHEST_SEATING_MM,
            "bend_mm": self.roughness * chance.uniform(0, 0.004),
            "creep_mm": self.roughness * chance.uniform(0, 0.001),
            "backlash_mm": self.roughness * chance.uniform(0, 0.002),
        }

    @property
    def u_mm(self) -> float:
        """The uncertainty that a study by ISO 12307-1 would find: four standard deviations."""
        return 4 * math.hypot(self._build["seating_mm"], self._build["noise_mm"], _ROUNDING_MM)

    @property
    def quirks(self) -> dict[str, float]:
        warmth = -math.expm1(-self.minutes_on / _WARMS_IN_MIN)
        indicator = self._indicator_origin_mm + warmth * self._indicator_growth_mm
        ram = self._ram_origin_mm + warmth * self._ram_growth_mm
        return self._build | {"drift_mm": indicator, "ram_drift_mm": ram}

    def night(self) -> None:
        """The bench cools, and the indicator is switched off."""
        self.minutes_on = 0.0
        self.set_indicator_anew()

    def set_indicator_anew(self) -> None:
        self._indicator_origin_mm = self.chance.uniform(-0.5, 0.5)

    def remount(self, *, indicator_on_the_frame: bool) -> None:
        """The block sits higher or lower. An indicator that is clamped to the frame sees that."""
        seat_mm = self.chance.uniform(-0.1, 0.1)
        if indicator_on_the_frame:
            self._indicator_origin_mm -= seat_mm - self._ram_origin_mm
        self._ram_origin_mm = seat_mm
