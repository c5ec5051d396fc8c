"""The bench at one moment, for whoever shows it."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from station.bench._questions import Question
from station.bench._sequencer import Phase
from station.methods import Setup
from station.model import Job, Message, Record, Temperatures


class State(StrEnum):
    NO_JOB = "no_job"
    BLOCKED = "blocked"
    OPENING = "opening"
    NEEDS_TEMPERATURES = "needs_temperatures"
    NEEDS_ZERO = "needs_zero"
    READY = "ready"
    ZEROING = "zeroing"
    MEASURING = "measuring"


@dataclass(frozen=True)
class Activity:
    phase: Phase
    step: int
    steps: int
    question: Question | None


@dataclass(frozen=True)
class View:
    """`blockers` is all that stands between now and the next part, the most pressing first."""

    state: State
    blockers: tuple[Message, ...]
    job: Job | None
    setup: Setup | None
    temperatures: Temperatures | None
    thermometer: bool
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
    "no_zero": State.NEEDS_ZERO,
    "zero_check_due": State.NEEDS_ZERO,
    "closing_check_due": State.NEEDS_ZERO,
}


def state_for(blockers: tuple[Message, ...]) -> State:
    return _CURED_BY.get(blockers[0].code, State.BLOCKED) if blockers else State.READY
