"""The standards' formulas and tables, a module each. Exact decimals in mm and N, and no I/O."""

from station.standards._arithmetic import (
    HALF_PI,
    MICROMETRE,
    PI,
    TENTH_MICROMETRE,
    OutOfTableError,
    round_to,
)
from station.standards._section import Material, reduced_area

__all__ = [
    "HALF_PI",
    "MICROMETRE",
    "PI",
    "TENTH_MICROMETRE",
    "Material",
    "OutOfTableError",
    "reduced_area",
    "round_to",
]
