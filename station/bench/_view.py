"""The bench at one moment, for whoever shows it."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from station.bench._questions import Question
from station.bench._sequencer import Phase
from station.bench._work import Standing
from station.methods import Setup
from station.model import Cycle, Job, Message, Record, Step, Temperatures


class State(StrEnum):
    NO_JOB = "no_job"
    BLOCKED = "blocked"
    OPENING = "opening"
    NEEDS_TEMPERATURES = "needs_temperatures"
    NEEDS_ACTION = "needs_action"
    NEEDS_ZERO = "needs_zero"
    READY = "ready"
    ZEROING = "zeroing"
    MEASURING = "measuring"


@dataclass(frozen=True)
class Activity:
    cycle: Cycle
    phase: Phase
    steps: tuple[Step, ...]
    number: int
    question: Question | None

    @property
    def step(self) -> Step:
        return self.steps[self.number - 1]


@dataclass(frozen=True)
class View:
    """`blockers` is all that stands between now and the next part, the most pressing first."""

    state: State
    blockers: tuple[Message, ...]
    job: Job | None
    setup: Setup | None
    temperatures: Temperatures | None
    thermometer: bool
    standing: Standing
    unchecked: int
    ending: bool
    activity: Activity | None
    last: Record | None
    can_reset: bool
    force_n: Decimal | None
    readings_mm: dict[str, Decimal | None]


_CURED_BY = {
    "no_job": State.NO_JOB,
    "frame_opening": State.OPENING,
    "temperatures_missing": State.NEEDS_TEMPERATURES,
    "temperatures_stale": State.NEEDS_TEMPERATURES,
    "temperature_range": State.NEEDS_TEMPERATURES,
    "temperature_difference": State.NEEDS_TEMPERATURES,
    "soak_too_short": State.NEEDS_TEMPERATURES,
    "alarm_unanswered": State.NEEDS_ACTION,
    "no_zero": State.NEEDS_ZERO,
    "zero_check_due": State.NEEDS_ZERO,
    "closing_check_due": State.NEEDS_ZERO,
}


def state_for(blockers: tuple[Message, ...]) -> State:
    return _CURED_BY.get(blockers[0].code, State.BLOCKED) if blockers else State.READY
