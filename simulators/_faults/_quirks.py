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
    frozen_under_load: bool = False  # it sticks at the value of first contact until the load is off
    nought_under_load: bool = False  # a gateway answers 0 while the frame holds
    scale: float = 1.0  # what it shows for each mm: 1 / 25.4 in inches taken for millimetres
    refresh_s: float = 0.0  # a gateway repeats its value for this long, in real time
    ram_step_mm: float = 0.0  # the position is reported in steps of this
    ram_noise_mm: float = 0.0  # and is off by this standard deviation, anew in each stroke
    ram_drift_mm: float = 0.0  # or by this much: the frame is warm, or the block was mounted anew
    frame_mm_per_kn: float = 0.0  # the frame stretches, which the ram sees and the indicator not
    force_scale: float = 1.0  # what the force sensor shows for each newton
    dirt_mm: float = 0.0  # on the mandrel
    seating_mm: float = 0.0  # a part's standard deviation at each insertion; a mandrel has half
    bend_mm: float = 0.0  # at half the load, a part has deflected this much more than half
    creep_mm: float = 0.0  # a part creeps by this much more than usual
    backlash_mm: float = 0.0  # the ram's position lags by up to this, anew in each stroke
    leak_per_s: float = 0.0  # the fraction of the force that a cylinder loses each second
    opening_mm: float = 5.0  # how far the frame opens
    cell_offset_n: float = 0.0  # what a load cell shows with no load
    cell_refresh_s: float = 0.0  # its transmitter repeats a value for this long, in real time

    def __post_init__(self) -> None:
        sizes = ("speed_factor", "force_factor", "overshoot", "sag", "noise_mm")
        rig = (
            "leak_per_s",
            "opening_mm",
            "cell_refresh_s",
            "seating_mm",
            "creep_mm",
            "backlash_mm",
        )
        for name in (*sizes, *rig, "refresh_s", "ram_step_mm", "ram_noise_mm", "frame_mm_per_kn"):
            if not getattr(self, name) >= 0:
                raise ValueError(f"{name} is {getattr(self, name)}; give zero or more.")
        if not self.force_scale > 0:
            raise ValueError(f"force_scale is {self.force_scale}; give more than zero.")
