"""The sequencer and its interlocks: the only code that moves the frame."""

from station.bench._bench import Bench
from station.bench._rig import Wiring
from station.bench._sequencer import Phase
from station.bench._view import State, View

__all__ = ["Bench", "Phase", "State", "View", "Wiring"]
