"""The active job: its set-up, its temperatures and the state of its zero."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from statistics import mean
from typing import Any

from station import __version__
from station.bench._age import Moment
from station.bench._clock import LEAP
from station.bench._devices._rig import Epochs, Rig
from station.bench._devices._thermometer import Thermometers
from station.bench._jobs._check_standard import (
    deviations_mm,
    standard_blockers,
    wants_a_mean,
    would_make_a_standard,
)
from station.bench._jobs._commissioned import Commissioning
from station.bench._jobs._serials import NextPart
from station.bench._jobs._zero import JobZero, ZeroState
from station.judgement import preconditions, problems
from station.learning import (
    KnownStandard,
    cross_check,
    ram_drift_mm,
    scatter_of_bench,
    scatter_of_zeros,
    teaches_the_ram,
)
from station.lots import OVERLOAD, Awaited, CheckSummary, Coverage, RunSummary
from station.methods import Setup
from station.model import (
    JUDGEMENT,
    BaselineFrozen,
    ConflictError,
    CrossCheck,
    Cycle,
    InputError,
    Job,
    Kind,
    Message,
    Precedent,
    Purpose,
    Record,
    Scatter,
    Study,
    Temperatures,
    Term,
    Uncertainty,
    new_id,
    now,
    say,
    trimmed,
)
from station.store import Alarm

# After these, the same piece must not simply go in again.
_OF_THE_PART = (*OVERLOAD, "indicator_range", "empty_block", "master_left_in")


@dataclass(frozen=True)
class Briefing:
    """What the store has to say about a job: what holds it up, and how far it has come."""

    holds: tuple[Message, ...] = ()
    uncertainty: Uncertainty | None = None
    study: Study | None = None
    scatter: Uncertainty | None = None
    slot: int | None = None
    outdated: bool = False
    baselines: tuple[BaselineFrozen, ...] = ()
    alarms: tuple[Alarm, ...] = ()
    coverage: Coverage | None = None
    # Some of the parts that QA wants measured again.
    awaited: tuple[Awaited, ...] = ()
    # How many parts of the whole lot are in doubt.
    in_doubt: int = 0
    standard: KnownStandard | None = None
    run: RunSummary | None = None


@dataclass
class ActiveJob:
    job: Job
    setup: Setup
    briefing: Briefing
    thermometers: Thermometers | None
    commissioning: Commissioning
    # Of the last records on this tooling: those that teach the ram, and the zeros. Oldest first.
    recent: deque[Record]
    zeros: deque[Record]
    zero: JobZero = field(default_factory=JobZero)
    ending: bool = False
    # The last cycle on a part of this lot, also from before a restart.
    last_part: Record | None = None
    # The first results of the subgroup that is being filled.
    _subgroup: list[Record] = field(default_factory=list)
    _judged: tuple[object, Sequence[Message]] = (None, ())
    _soaked_h: Decimal | None = None
    _latest_day: date = date.min
    _temperatures: tuple[Moment, Temperatures] | None = None

    @property
    def kind(self) -> Kind:
        """The kind of cycle in which this job measures a part."""
        if self.job.purpose is Purpose.SETUP:
            return Kind.SETUP
        return Kind.STUDY if self.job.study else Kind.PART

    @property
    def check(self) -> CheckSummary | None:
        """How far the job's check has come, from its first piece on."""
        last = self.briefing.run.last if self.briefing.run else None
        return last if last and last.id == self.job.check else None

    @property
    def is_ending(self) -> bool:
        study, check, standard = self.briefing.study, self.check, self.briefing.standard
        if self.ending or (study is not None and self.briefing.slot is None):
            return True
        if not (check and check.measured >= check.size):
            return False
        if standard and self.zero.unchecked and self.zero.state is not ZeroState.DUE:
            # A piece near a limit may first need more readings of the check standard.
            return not wants_a_mean(standard, self.zero, self.setup)
        return True

    @property
    def cross_check(self) -> CrossCheck | None:
        return cross_check(list(self.recent), self.zero.in_use, self.setup.rules)

    @property
    def lacks_a_standard(self) -> bool:
        return self.setup.wants_a_standard and not (self.job.standard or self.job.study)

    @property
    def cut_short(self) -> Record | None:
        """The last part's record, if something other than the part itself ended its cycle."""
        last = self.last_part
        if last is None or last.verdict.outcome.judged:
            return None
        return None if any(each.code in _OF_THE_PART for each in last.verdict.reasons) else last

    def could_keep(self, record: Record | None) -> bool:
        """Whether the part of this record could become the check standard that the job lacks."""
        is_wanted = self.lacks_a_standard and not self.is_ending
        return is_wanted and record is not None and would_make_a_standard(record, self.setup)

    def brief(self, briefing: Briefing) -> None:
        """Keep the new briefing. If it names another check standard, the job now uses that."""
        self.briefing = briefing
        standard = briefing.standard.ref if briefing.standard else None
        if standard != self.job.standard:
            self.job = self.job.model_copy(update={"standard": standard})

    @property
    def temperatures(self) -> Temperatures | None:
        latest = self.thermometers.latest if self.thermometers else self._temperatures
        if latest is None:
            return None
        taken, values = latest
        return values.model_copy(update={"age_s": int(taken.age_s), "soaked_h": self._soaked_h})

    def take_temperatures(
        self, block_c: Decimal | None, part_c: Decimal | None, soaked_h: Decimal | None
    ) -> None:
        if self.thermometers and (block_c, part_c) != (None, None):
            raise ConflictError(say("has_thermometer", "This bench reads its own temperatures."))
        if not self.thermometers:
            if block_c is None or part_c is None:
                problem = say("missing_key", "Enter the temperatures of the tooling and parts.")
                raise InputError(problem)
            self._temperatures = Moment(), Temperatures(block_c=block_c, part_c=part_c)
        self._soaked_h = self._soaked_h if soaked_h is None else soaked_h

    def new_cycle(self, kind: Kind, part: NextPart, rig: Rig, **known: Any) -> Cycle:
        """`known` is what only the bench knows: who, where and when."""
        is_a_part, is_a_zero = kind is Kind.PART, kind is Kind.ZERO
        if is_a_part and self.kind is Kind.PART and self.setup.plan.traceable and not part.serial:
            raise InputError(say("serial_needed", "Enter the serial number."))
        procedure, briefing = self.setup.plan.part, self.briefing
        frame, hold_ms = rig.frame_for(procedure)
        if is_a_zero:
            unbroken = self.zero.is_unbroken(rig.epochs(procedure), self.setup.rules)
            known |= {
                "precedent": self._precedent(),
                "unbroken": unbroken,
                "brief": self._may_be_brief,
            }
        elif is_a_part:
            known |= {
                "first_after_zero": self.zero.state is ZeroState.FRESH,
                "uncertainty": briefing.uncertainty,
                "scatter": briefing.scatter,
                "slot": briefing.slot,
                "same_part": part.same_part,
                "marked": part.marked,
                "subgroup": self._next_subgroup if self.kind is Kind.PART else None,
            }
        elif briefing.standard:
            reference = briefing.standard.value_mm
            known |= {"reference_mm": reference, "commissioned": self.commissioning.accepted}
            known["precedent"] = self._mean_of(self.zero.readings_of(self.job.standard))
        return Cycle(
            id=new_id(),
            kind=self.kind if is_a_part else kind,
            job=self.job,
            software=__version__,
            judgement=JUDGEMENT,
            serial=part.serial,
            temperatures=self.temperatures,
            zero=self.zero.last,
            witness=None if is_a_zero else self.cross_check,
            bench_scatter=self._scatter(),
            frame=frame,
            lag_ms=self.commissioning.lag_ms,
            refresh_ms=max(self.commissioning.lag_ms, hold_ms),
            **known,
        )

    def learn(self, record: Record, epochs: Epochs) -> None:
        self.zero.learn(record, epochs)
        if record.cycle.kind is Kind.PART:
            self.last_part = record
            if record.verdict.outcome.judged and record.attempt == 1:
                self.add_to_subgroup(record)
        if teaches_the_ram(record):
            self.recent.append(record)
        if record.verdict.zero:
            self.zeros.append(record)

    def add_to_subgroup(self, record: Record) -> None:
        same = [each for each in self._subgroup if each.cycle.subgroup == record.cycle.subgroup]
        self._subgroup = [*same, record]

    @property
    def _next_subgroup(self) -> str:
        has_room = 0 < len(self._subgroup) < self.setup.recipe.charting.subgroup
        begun = self._subgroup[0].cycle.subgroup if has_room else None
        return self.job.check or begun or new_id()

    @property
    def _may_be_brief(self) -> bool:
        """A run's zeros take one stroke while the tooling stays mounted and in control."""
        zero, standard = self.zero, self.briefing.standard
        is_in_control = not (zero.was_out or (standard and standard.control.owed))
        is_known = zero.last is not None and zero.last == zero.in_use and not zero.remounted
        has_a_plan = self.job.purpose is not Purpose.FINAL and self.setup.recipe.control_plan
        return bool(has_a_plan) and is_known and is_in_control

    def rename_lot(self, name: str) -> None:
        self.job = self.job.model_copy(update={"lot": name})

    def _scatter(self) -> Scatter:
        standard, checked = self.briefing.standard, self.setup.checked
        by_zeros = scatter_of_zeros(self.zeros, checked) if checked else None
        return scatter_of_bench(standard.scatter if standard else Scatter(), by_zeros)

    def _precedent(self) -> Precedent:
        zero, drift = self.zero, None
        if zero.parts_wait and zero.in_use:
            drift = ram_drift_mm(list(self.recent), zero.in_use)
        return Precedent(
            first=zero.first,
            deviation_mm=self._mean_of(zero.verifications).deviation_mm,
            in_use=zero.in_use,
            parts_wait=zero.parts_wait,
            ram_drift_mm=drift,
        )

    def _mean_of(self, readings: Sequence[Record]) -> Precedent:
        deviations = deviations_mm(readings, self.setup)
        return Precedent(
            deviation_mm=trimmed(mean(deviations or [Decimal(0)])), readings=len(deviations)
        )

    def follow(self, previous: "ActiveJob", epochs: Epochs) -> None:
        """On an unchanged set-up, a new lot's first zero checks the last lot's."""
        # Runs take turns on a bench, and each keeps a chain of zeros of its own.
        if self.job.check and previous.job.lot != self.job.lot and not previous.zero.parts_wait:
            return
        if (self.job.recipe, self.job.tooling) == (previous.job.recipe, previous.job.tooling):
            self.zero.take_over(previous.zero, epochs)

    def blockers(self) -> Sequence[Message]:
        if self.setup.plan.climate and self.thermometers and self.thermometers.problem:
            return [self.thermometers.problem]
        self._latest_day = _day_in_force(self._latest_day, now().date())
        # This is asked at every poll of the frame, and changes at most once a second.
        facts = self.temperatures, self._latest_day
        if facts != self._judged[0]:
            self._judged = facts, problems(preconditions(self.setup, *facts))
        return self._judged[1]

    def zero_blockers(self, kind: Kind, epochs: Epochs) -> Iterator[Message]:
        """Why the master, or before a part the check standard, must go in first."""
        if self.setup.plan.zero is None:
            return
        master = Term(self.setup.plan.master)
        if self.is_ending:
            yield say("closing_check_due", "Check the {master} to end the job.", master=master)
        elif self.zero.state is ZeroState.DUE:
            yield say("no_zero", "Set the zero on the {master}.", master=master)
        elif self.zero.epochs != epochs:
            yield say("no_zero", "The indicator was reconnected. Set the zero.")
        elif self.zero.is_old(self.setup.rules):
            yield say("zero_check_due", "It is time to check the {master} again.", master=master)
        elif kind is Kind.PART and self.briefing.standard:
            yield from standard_blockers(self.briefing.standard, self.zero, self.setup)


def _day_in_force(latest: date, today: date) -> date:
    """The day by which calibrations expire. It goes back only after a leap of the clock."""
    return today if latest - today > LEAP else max(latest, today)
