"""The formulas and tables of the standards, in exact decimals and without I/O."""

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
