"""Simulated operators and QA, who make mistakes on lots of known sizes. Begin at `write_script`."""

from simulators.people import acts
from simulators.people._lots import Sample, TrueBush
from simulators.people._press import MINUTES_A_BOX, PARTS_A_BOX, TruePress
from simulators.people._repertoire import MISTAKES, write_script
from simulators.people._script import Script
from simulators.people._shop import BareBench, Condition

__all__ = [
    "MINUTES_A_BOX",
    "MISTAKES",
    "PARTS_A_BOX",
    "BareBench",
    "Condition",
    "Sample",
    "Script",
    "TrueBush",
    "TruePress",
    "acts",
    "write_script",
]
