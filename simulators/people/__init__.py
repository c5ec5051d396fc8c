"""Simulated people: the lots that they truly have, what they mean to do, and what they do."""

from simulators.people import acts
from simulators.people._lots import Sample, TrueBush, TrueLot
from simulators.people._repertoire import HABITS, MISTAKES, write_script
from simulators.people._script import Script
from simulators.people._shop import BareBench, Condition

__all__ = [
    "HABITS",
    "MISTAKES",
    "BareBench",
    "Condition",
    "Sample",
    "Script",
    "TrueBush",
    "TrueLot",
    "acts",
    "write_script",
]
