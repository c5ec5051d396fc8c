"""The marked piece of known value that proves a bench. It is stored and versioned as tooling is."""

from typing import Literal

from station.model._documents import Tooling
from station.model._message import term
from station.model._values import Line, Name, Number

CHECK_STANDARD = "check-standard"


class CheckStandard(Tooling):
    """`value_mm` is of its recipe's first characteristic. Without it, the bench establishes it."""

    called = term("Check standard")

    kind: Literal["check-standard"] = "check-standard"
    name: Line | None = None
    recipe: Name
    tooling: Name | None = None
    value_mm: Number | None = None
    # The lot from which it was kept back, if it was made at the bench.
    from_lot: Name | None = None
