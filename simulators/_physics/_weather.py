"""How a healthy bench wanders through its days."""

import math
from dataclasses import dataclass, field
from random import Random

_WARMS_IN_MIN = 90


@dataclass
class Weather:
    """Its `quirks` at each moment. The frame is a long loop, and grows more than the block does."""

    chance: Random
    minutes_on: float = 0.0
    _origins_mm: list[float] = field(default_factory=lambda: [0.0, 0.0])

    def __post_init__(self) -> None:
        chance = self.chance
        self._warm_mm = chance.uniform(-0.003, 0.003), chance.uniform(-0.015, 0.015)
        self._build = {
            "noise_mm": chance.uniform(0.0001, 0.0003),
            "ram_noise_mm": chance.uniform(0, 0.0005),
            "frame_mm_per_kn": chance.uniform(0, 0.005),
        }

    @property
    def quirks(self) -> dict[str, float]:
        warmth = -math.expm1(-self.minutes_on / _WARMS_IN_MIN)
        pairs = zip(self._origins_mm, self._warm_mm, strict=True)
        indicator, ram = (origin + warmth * grown for origin, grown in pairs)
        return self._build | {"drift_mm": indicator, "ram_drift_mm": ram}

    def night(self) -> None:
        """The bench cools, and the indicator is switched off."""
        self.minutes_on = 0.0
        self.set_indicator_anew()

    def set_indicator_anew(self) -> None:
        self._origins_mm[0] = self.chance.uniform(-0.5, 0.5)

    def remount(self, *, indicator_on_the_frame: bool) -> None:
        """The block sits higher or lower. An indicator that is clamped to the frame sees that."""
        seat_mm = self.chance.uniform(-0.1, 0.1)
        if indicator_on_the_frame:
            self._origins_mm[0] -= seat_mm - self._origins_mm[1]
        self._origins_mm[1] = seat_mm
