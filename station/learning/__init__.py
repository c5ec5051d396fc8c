"""What a bench's records say of its ram, its scatter and its check standards.

Each is a fold over records, so nothing is lost at a restart. Begin with `_standards.py`.
"""

from station.learning._chart import INSERTIONS, ROUNDS, Established
from station.learning._ram import cross_check, ram_drift_mm, teaches_the_ram
from station.learning._scatter import scatter_of_bench, scatter_of_zeros
from station.learning._standards import KnownStandard, known_standard, readings_of, standard_for

__all__ = [
    "INSERTIONS",
    "ROUNDS",
    "Established",
    "KnownStandard",
    "cross_check",
    "known_standard",
    "ram_drift_mm",
    "readings_of",
    "scatter_of_bench",
    "scatter_of_zeros",
    "standard_for",
    "teaches_the_ram",
]
