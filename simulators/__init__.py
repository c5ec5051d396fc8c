"""A simulated gauge bench: its physics, and the device side of each protocol.

Begin at `Simulator`. It shares no code with the drivers, so that each checks the other.
"""

from simulators._faults._faults import (
    CELL_FAULTS,
    FRAME_FAULTS,
    INDICATOR_FAULTS,
    MODULE_FAULTS,
    THERMOMETER_FAULTS,
    VALVE_FAULTS,
    Fault,
    Moment,
)
from simulators._faults._quirks import Quirks
from simulators._frames._lever import Grip
from simulators._frames._machine import State
from simulators._physics._drift import Drift
from simulators._physics._pieces import Block, Bush, Flanged, Mandrel, Piece, Shell
from simulators._rehearsal import HELP, Rehearsal
from simulators._scenario import Scenario
from simulators._simulator import Simulator
from simulators._wiring import PROTOCOLS, Cable, Wiring

__all__ = [
    "CELL_FAULTS",
    "FRAME_FAULTS",
    "HELP",
    "INDICATOR_FAULTS",
    "MODULE_FAULTS",
    "PROTOCOLS",
    "THERMOMETER_FAULTS",
    "VALVE_FAULTS",
    "Block",
    "Bush",
    "Cable",
    "Drift",
    "Fault",
    "Flanged",
    "Grip",
    "Mandrel",
    "Moment",
    "Piece",
    "Quirks",
    "Rehearsal",
    "Scenario",
    "Shell",
    "Simulator",
    "State",
    "Wiring",
]
