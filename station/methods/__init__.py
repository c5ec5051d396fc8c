"""The inspection methods, a file each: recipe, plan, steps and figures. No I/O.

Begin with `_method.py`, which says what a method is, and `_spread.py`, a small example.
"""

from station.methods._bush import usual_size
from station.methods._catalogue import (
    METHODS,
    TOOLING_KINDS,
    parse_device,
    parse_recipe,
    parse_stored,
    parse_tooling,
    set_up,
    set_up_stored,
)
from station.methods._check_standards import (
    good_offset_mm,
    least_offset_mm,
    require_usable,
    value_shift_mm,
)
from station.methods._drawing import NOT_BOTH, Diameter
from station.methods._intake import admit_recipe, admit_tooling, parse_document
from station.methods._method import Method
from station.methods._plausibility import implausibilities, lone_deviations
from station.methods._response import Checked
from station.methods._setup import Setup, two_devices
from station.methods._sizes import drawn_sizes, without_notation
from station.methods._stock import Serving, serving

__all__ = [
    "METHODS",
    "NOT_BOTH",
    "TOOLING_KINDS",
    "Checked",
    "Diameter",
    "Method",
    "Serving",
    "Setup",
    "admit_recipe",
    "admit_tooling",
    "drawn_sizes",
    "good_offset_mm",
    "implausibilities",
    "least_offset_mm",
    "lone_deviations",
    "parse_device",
    "parse_document",
    "parse_recipe",
    "parse_stored",
    "parse_tooling",
    "require_usable",
    "serving",
    "set_up",
    "set_up_stored",
    "two_devices",
    "usual_size",
    "value_shift_mm",
    "without_notation",
]
