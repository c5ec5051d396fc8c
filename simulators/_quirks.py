"""The ways in which a bench can be out of order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quirks:
    """The defaults are a healthy bench. A change acts at once, also within a stroke."""

    speed_factor: float = 1.0  # true approach speed over the commanded one
    force_factor: float = 1.0  # held force over the commanded one
    overshoot: float = 0.01  # as a fraction of the held force
    sag: float = 0.0  # the fraction of the force that leaks away during the hold
    misses: bool = False  # the ram runs out its stroke without touching anything
    drift_mm: float = 0.0
    noise_mm: float = 0.00015  # the indicator's standard deviation
    frozen: bool = False  # the indicator repeats its last value
    reversed: bool = False  # the indicator falls as the gap opens

    def __post_init__(self) -> None:
        for name in ("speed_factor", "force_factor", "overshoot", "sag", "noise_mm"):
            if not getattr(self, name) >= 0:
                raise ValueError(f"{name} is {getattr(self, name)}; give zero or more.")
