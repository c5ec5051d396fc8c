"""The keys that all tooling has, and the check standard.

That is a marked piece of known value, which proves a bench. It is stored as tooling is.
"""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date
from typing import ClassVar, Literal

from pydantic import Field, model_validator

from station.model._message import Frozen, Message, term
from station.model._values import (
    Day,
    Line,
    Name,
    Number,
)

CHECK_STANDARD = "check-standard"


class Tooling(Frozen):
    """What all tooling has; each kind adds its calibrated sizes."""

    called: ClassVar[str]
    # Whether the frame presses on it.
    is_loaded: ClassVar[bool] = False

    id: Name
    kind: str
    calibration_due: Day
    calibrated_on: Day | None = None
    certificate: Name | None = None
    interval_months: int | None = Field(default=None, ge=1, le=120)
    place: Name | None = None

    def faults(self) -> Iterator[Message]:
        """What its own calibration shows to be wrong with it, whatever the part."""
        return iter(())

    @model_validator(mode="before")
    @classmethod
    def _is_due_after_its_interval(cls, given: object) -> object:
        if not isinstance(given, dict) or "calibration_due" in given:
            return given
        try:
            day, months = (
                date.fromisoformat(str(given["calibrated_on"])),
                int(given["interval_months"]),
            )
            year, month = divmod(12 * day.year + day.month - 1 + months, 12)
            due = date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
        except (KeyError, ValueError, TypeError, OverflowError):
            return given  # Its fields then say what is wrong.
        return {**given, "calibration_due": due}


class CheckStandard(Tooling):
    """`value_mm` is of its recipe's first characteristic. Without it, the bench establishes it."""

    called = term("Check standard")

    kind: Literal["check-standard"] = "check-standard"
    name: Line | None = None
    recipe: Name
    tooling: Name | None = None
    value_mm: Number | None = None
    # If it was made at the bench: the lot from which it was kept back, and its record there.
    from_lot: Name | None = None
    from_record: Name | None = None
