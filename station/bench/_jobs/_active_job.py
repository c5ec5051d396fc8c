"""The active job: its set-up, its temperatures and the state of its zero."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from station import __version__
from station.bench._age import Moment
from station.bench._clock import LEAP
from station.bench._devices._rig import Epochs, Rig
from station.bench._devices._thermometer import Thermometers
from station.bench._jobs._zero import JobZero, ZeroState
from station.judgement import Lesson, preconditions, problems
from station.learning import Experience, ToolPast
from station.lots import Coverage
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
    Record,
    Study,
    Temperatures,
    Term,
    Uncertainty,
    new_id,
    now,
    say,
)
from station.store import Alarm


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
    # Some of the serial numbers that QA wants measured again.
    awaited: tuple[str, ...] = ()
    # How many parts of the whole lot are in doubt.
    in_doubt: int = 0


@dataclass
class ActiveJob:
    job: Job
    setup: Setup
    briefing: Briefing
    thermometers: Thermometers | None
    experience: Experience
    past: ToolPast
    zero: JobZero = field(default_factory=JobZero)
    ending: bool = False
    _judged: tuple[object, Sequence[Message]] = (None, ())
    _soaked_h: Decimal | None = None
    _latest_day: date = date.min
    _temperatures: tuple[Moment, Temperatures] | None = None

    @property
    def kind(self) -> Kind:
        """The kind of cycle in which this job measures a part."""
        return Kind.STUDY if self.job.study else Kind.PART

    @property
    def is_ending(self) -> bool:
        return self.ending or (self.briefing.study is not None and self.briefing.slot is None)

    @property
    def cross_check(self) -> CrossCheck | None:
        return self.experience.cross_check(self.zero.last.record if self.zero.last else "")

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

    def new_cycle(self, kind: Kind, serial: str | None, rig: Rig, **known: Any) -> Cycle:
        """`known` is what only the bench knows: who, where and when."""
        part = kind is not Kind.ZERO
        epochs = rig.epochs(self.setup.plan.part)
        cross_check = self.cross_check if part else None
        frame, hold_ms = rig.frame_for(self.setup.plan.part)
        if part and self.setup.plan.traceable and not (serial or self.job.study):
            raise InputError(say("serial_needed", "Enter the serial number."))
        return Cycle(
            id=new_id(),
            kind=self.kind if part else kind,
            job=self.job,
            software=__version__,
            judgement=JUDGEMENT,
            serial=serial,
            temperatures=self.temperatures,
            zero=self.zero.last,
            first_after_zero=part and self.zero.state is ZeroState.FRESH,
            witness=cross_check,
            landmark=self.experience.landmark(self.zero.last) if part and not cross_check else None,
            frame=frame,
            refresh_ms=max(self.experience.refresh_ms, hold_ms),
            precedent=Precedent() if part else self._precedent(epochs),
            remounted=not part and self.zero.remounted,
            unbroken=not part and self.zero.epochs == epochs,
            uncertainty=self.briefing.uncertainty if part else None,
            scatter=self.briefing.scatter if part else None,
            slot=self.briefing.slot if part else None,
            **known,
        )

    def learn(self, record: Record, lesson: Lesson, epochs: Epochs) -> None:
        self.zero.learn(record, epochs)
        self.experience.note(record, lesson)
        self.past.note(record)

    def rename_lot(self, name: str) -> None:
        self.job = self.job.model_copy(update={"lot": name})
        self.past.names_of_the_lot.add(name)

    def remount(self) -> None:
        """Note that the tooling was mounted anew. The last zero is kept if parts await a check."""
        self.past.remount()
        self.zero = self.zero if self.zero.unchecked else JobZero()
        self.zero.remounted = True

    def _precedent(self, epochs: Epochs) -> Precedent:
        zero, seen = self.zero, self.experience
        broken = zero.was_left(epochs, self.setup.rules)
        if zero.last and (zero.unchecked or zero.owes_a_check):
            after_a_break = broken and seen.vouches_for(zero.last.record)
        else:
            after_a_break = broken or not zero.first
        deflection = seen.master_deflection_mm(self.past.deflection_mm)
        return Precedent(
            first=zero.first,
            places=self.past.places(deflection, self.setup),
            young=self.past.young,
            doubted_ram_mm=self.past.doubted_ram_mm,
            yield_mm=deflection,
            ram_follows=seen.ram_follows,
            after_a_break=after_a_break,
        )

    def follow(self, previous: "ActiveJob", epochs: Epochs) -> None:
        """On an unchanged set-up, a new lot's first zero checks the last lot's."""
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

    def zero_blockers(self, epochs: Epochs) -> Iterator[Message]:
        """Why the master must go in before the next part."""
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


def _day_in_force(latest: date, today: date) -> date:
    """The day by which calibrations expire. It goes back only after a leap of the clock."""
    return today if latest - today > LEAP else max(latest, today)
