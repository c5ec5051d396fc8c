"""What the bench gathers during a cycle. Times are milliseconds since its start."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from station.model._message import Frozen, Message


class Outcome(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INVALID = "invalid"
    ABORTED = "aborted"
    INTERRUPTED = "interrupted"

    @property
    def judged(self) -> bool:
        """Whether it says anything about the part."""
        return self in (Outcome.PASS, Outcome.FAIL)


class Sample(NamedTuple):
    """The frame at one moment."""

    ms: int
    force_n: Decimal
    position_mm: Decimal
    holding: bool


class Observation(NamedTuple):
    """One reply of an indicator. `mm` is None beyond its range; `raw` is the frame in Latin-1."""

    asked_ms: int
    answered_ms: int
    mm: Decimal | None
    raw: str


class Series(Frozen):
    """One indicator's replies before, at and after the measuring position."""

    name: str
    typed: bool = False
    # Sent by a hand gauge's button, when the operator saw it at rest.
    pressed: bool = False
    step_mm: Decimal | None = None
    before: tuple[Observation, ...] = ()
    held: tuple[Observation, ...] = ()
    after: tuple[Observation, ...] = ()


class Stroke(Frozen):
    trace: tuple[Sample, ...] = ()
    peak_speed_mm_s: Decimal = Decimal(0)
    peak_force_n: Decimal = Decimal(0)


class StepResult(Frozen):
    """The result of one step. `typing` says when an answer was given under load.

    `again` is the second stroke that confirms a pass near a limit.
    """

    stroke: Stroke | None = None
    series: tuple[Series, ...] = ()
    answer: Decimal | None = None
    typing: Observation | None = None
    again: "StepResult | None" = None

    @property
    def strokes(self) -> tuple[Stroke, ...]:
        both = (self.stroke, self.again.stroke if self.again else None)
        return tuple(stroke for stroke in both if stroke)


class Halt(Frozen):
    """Why a cycle ended before its last step."""

    outcome: Outcome
    cause: Message


class Evidence(Frozen):
    """`takes` has a result for each step begun, in order. A zero repeats its steps.

    `is_a_part` is the operator's answer about a piece that read like the master. `taken_back`
    has each answer that the operator withdrew, with the number of its step.
    """

    takes: tuple[StepResult, ...] = ()
    halt: Halt | None = None
    is_a_part: bool | None = None
    taken_back: tuple[tuple[int, Decimal], ...] = ()

    @property
    def results(self) -> list[StepResult]:
        """`takes`, each followed by its second stroke if it had one."""
        return [each for result in self.takes for each in (result, result.again) if each]
