"""A recipe's `[control_plan]`, and why a job's pieces are measured."""

from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from pydantic import BeforeValidator, Field

from station.model._message import Frozen, Message, say
from station.model._values import Line, parse_number

# A check is one subgroup, and the tables of control charts end at 25.
_Pieces = Annotated[int, Field(ge=1, le=25)]
_WEEK_MINUTES = 7 * 24 * 60
_Minutes = Annotated[Decimal, Field(gt=0, le=_WEEK_MINUTES), BeforeValidator(parse_number)]


class Purpose(StrEnum):
    SETUP = "setup"
    FIRST_OFF = "first_off"
    PATROL = "patrol"
    LAST_OFF = "last_off"
    FINAL = "final"

    @property
    def is_a_check(self) -> bool:
        return self not in (Purpose.SETUP, Purpose.FINAL)


class ControlPlan(Frozen):
    """How many pieces each check of a press has, and how often it is patrolled."""

    first_off: _Pieces
    patrol: _Pieces
    every_minutes: _Minutes
    last_off: int = Field(default=1, ge=0, le=25)
    grace_minutes: _Minutes | None = None
    # What the operator is told after a failed check, besides to stop the press.
    reaction: Line | None = None

    @property
    def interval(self) -> timedelta:
        return timedelta(minutes=float(self.every_minutes))

    @property
    def grace(self) -> timedelta:
        """A check that is later than this is missed. By default it is then nearer to the next."""
        return timedelta(minutes=float(self.grace_minutes or self.every_minutes / 2))

    def pieces(self, purpose: Purpose) -> int:
        if purpose is Purpose.FIRST_OFF:
            return self.first_off
        return self.patrol if purpose is Purpose.PATROL else max(1, self.last_off)

    def described(self) -> Message:
        return say(
            "control_plan",
            "Control plan: first-off {first_off}, patrol {patrol} every {minutes} min, "
            "last-off {last_off}",
            first_off=self.first_off,
            patrol=self.patrol,
            minutes=self.every_minutes,
            last_off=self.last_off,
        )
