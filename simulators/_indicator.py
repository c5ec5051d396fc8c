"""What an indicator shows for a gap, whatever protocol it speaks."""

from random import Random

from simulators._quirks import Quirks

STROKE_MM = 4.0  # at a wider gap the plunger is at its stop


class Indicator:
    def __init__(self, random: Random) -> None:
        self._random = random
        self._offset_mm = random.uniform(-2.0, 2.0)
        self._shown_mm: float | None = None

    def read_mm(self, gap_mm: float, quirks: Quirks) -> float:
        if self._shown_mm is None or not quirks.frozen:
            self._shown_mm = round(self._sense_mm(gap_mm, quirks), 3)
        return self._shown_mm

    def _sense_mm(self, gap_mm: float, quirks: Quirks) -> float:
        travel = min(gap_mm, STROKE_MM) * (-1 if quirks.reversed else 1)
        return self._offset_mm + travel + quirks.drift_mm + self._random.gauss(0, quirks.noise_mm)
