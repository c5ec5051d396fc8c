"""The bench at one moment, for whoever shows it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from station.bench._cycle._questions import Question
from station.bench._cycle._sequencer import Phase, Sequencer
from station.bench._devices._gauge import Gauge
from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob, Briefing
from station.bench._jobs._commissioned import Commissioning
from station.bench._jobs._serials import NextPart
from station.bench._motion._cell_supervisor import Guidance, ManualSupervisor
from station.lots import CheckSummary
from station.methods import Setup
from station.model import Cycle, FrameKind, Job, Kind, Message, Record, Step, Temperatures, say


class State(StrEnum):
    NO_JOB = "no_job"
    BLOCKED = "blocked"
    OPENING = "opening"
    NEEDS_TEMPERATURES = "needs_temperatures"
    NEEDS_ACTION = "needs_action"
    NEEDS_ZERO = "needs_zero"
    NEEDS_VERIFICATION = "needs_verification"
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
    # The stroke is a second one, for a pass near a limit.
    confirming: bool = False

    @property
    def step(self) -> Step:
        return self.steps[self.number - 1]


class Lamp(NamedTuple):
    """A device that the job uses; with no job, any that the bench has."""

    name: Message
    well: bool


@dataclass(frozen=True)
class View:
    """`blockers` are the reasons why no part can be measured now, the most urgent first."""

    state: State
    blockers: tuple[Message, ...]
    job: Job | None
    setup: Setup | None
    temperatures: Temperatures | None
    thermometer: bool
    briefing: Briefing
    unchecked: int
    ending: bool
    activity: Activity | None
    last: Record | None
    can_reset: bool
    force_n: Decimal | None
    readings_mm: dict[str, Decimal | None]
    frame: FrameKind | None
    guidance: Guidance | None
    lamps: tuple[Lamp, ...]
    commissioning: Commissioning
    lacks_a_standard: bool
    # The last part could become that check standard.
    could_keep: bool
    # The last part has no verdict, and is to be measured again.
    cut_short: Record | None
    check: CheckSummary | None
    # The number that was entered for the part in the bench, or for the next.
    serial: str | None
    # That number's earlier record, while the bench asks whether this is the same part.
    measured_as: Record | None

    @classmethod
    def of(
        cls,
        blockers: tuple[Message, ...],
        active_job: ActiveJob | None,
        rig: Rig,
        run: Sequencer | None,
        last: Record | None,
        part: NextPart,
    ) -> "View":
        supervisor = rig.supervisor
        gauges = rig.used_by(active_job.setup.plan.part) if active_job else []
        return cls(
            state=_state(blockers, run),
            blockers=blockers,
            job=active_job.job if active_job else None,
            setup=active_job.setup if active_job else None,
            temperatures=active_job.temperatures if active_job else None,
            thermometer=rig.thermometers is not None,
            briefing=active_job.briefing if active_job else Briefing(),
            unchecked=active_job.zero.unchecked if active_job else 0,
            ending=bool(active_job and active_job.is_ending),
            activity=_activity(run) if run else None,
            last=last,
            can_reset=bool(supervisor and supervisor.in_fault and not supervisor.warning),
            force_n=supervisor.status.force_n if supervisor and supervisor.status else None,
            readings_mm={g.name: g.reading.mm if g.reading else None for g in gauges},
            frame=supervisor.kind if supervisor else None,
            guidance=supervisor.guidance if isinstance(supervisor, ManualSupervisor) else None,
            lamps=tuple(_lamps(rig, gauges if active_job else list(rig.gauges.values()))),
            commissioning=active_job.commissioning if active_job else Commissioning(),
            lacks_a_standard=bool(active_job and active_job.lacks_a_standard),
            cut_short=active_job.cut_short if active_job else None,
            check=active_job.check if active_job else None,
            serial=(run.cycle.given_serial if run else None) or part.serial,
            measured_as=part.earlier,
            could_keep=bool(active_job and active_job.could_keep(last)),
        )


def _activity(run: Sequencer) -> Activity:
    question = run.questions.open
    return Activity(run.cycle, run.phase, run.steps, run.step_number, question, run.confirming)


def _lamps(rig: Rig, gauges: Sequence[Gauge]) -> Iterator[Lamp]:
    if rig.supervisor:
        well = rig.supervisor.status is not None and not rig.supervisor.in_fault
        yield Lamp(say("device", "Load frame"), well)
    for gauge in gauges:
        named = say("indicator", "Indicator “{name}”", name=gauge.name)
        yield Lamp(named if len(gauges) > 1 else say("device", "Indicator"), not gauge.problem)
    if rig.thermometers:
        yield Lamp(say("device", "Thermometer"), not rig.thermometers.problem)
    if rig.signals.lamps:
        yield Lamp(say("device", "Signals"), not rig.signals.problem)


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
    "verification_due": State.NEEDS_VERIFICATION,
}


def _state(blockers: tuple[Message, ...], run: Sequencer | None) -> State:
    if run:
        return State.ZEROING if run.cycle.kind is Kind.ZERO else State.MEASURING
    return _CURED_BY.get(blockers[0].code, State.BLOCKED) if blockers else State.READY
