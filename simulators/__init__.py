"""A simulated gauge bench: its physics, and the device side of each protocol."""

from simulators._controller import State
from simulators._pieces import Block, Bush, Mandrel, Piece
from simulators._quirks import Quirks
from simulators._simulator import Cable, Simulator, Truth

__all__ = ["Block", "Bush", "Cable", "Mandrel", "Piece", "Quirks", "Simulator", "State", "Truth"]
