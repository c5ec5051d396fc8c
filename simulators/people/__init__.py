"""Simulated operators and QA, who make mistakes on lots of known sizes. Begin at `write_script`."""

from simulators.people import acts
from simulators.people._lots import Sample, TrueBush
from simulators.people._repertoire import MISTAKES, write_script
from simulators.people._script import Script
from simulators.people._shop import BareBench, Condition

__all__ = [
    "MISTAKES",
    "BareBench",
    "Condition",
    "Sample",
    "Script",
    "TrueBush",
    "acts",
    "write_script",
]
