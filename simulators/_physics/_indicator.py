"""What an indicator shows for a gap, whatever protocol it speaks."""

from random import Random

from simulators._faults._quirks import Quirks

STROKE_MM = 4.0  # at a wider gap the plunger is at its stop


class Indicator:
    def __init__(self, random: Random) -> None:
        self._random = random
        self._offset_mm = random.uniform(-2.0, 2.0)
        self._sensed_mm: float | None = None
        self.at_stop = False  # as of the last reading

    def read_mm(self, gap_mm: float, quirks: Quirks, decimals: int = 3) -> float:
        if self._sensed_mm is None or not quirks.frozen:
            self._sensed_mm, self.at_stop = self._sense_mm(gap_mm, quirks), gap_mm > STROKE_MM
        return round(self._sensed_mm, decimals)

    def _sense_mm(self, gap_mm: float, quirks: Quirks) -> float:
        travel = min(gap_mm, STROKE_MM) * (-1 if quirks.reversed else 1)
        noise = self._random.gauss(0, quirks.noise_mm)
        return (self._offset_mm + travel + quirks.drift_mm + noise) * quirks.scale
