"""A cycle, its verdict, and the two together as a record."""

import os
import time
import uuid
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple, Self

from pydantic import AwareDatetime, ConfigDict, Field

from station.model._control_plan import Purpose
from station.model._documents import DocumentKind, Version
from station.model._evidence import Halt, Outcome
from station.model._lot import Disposition, LotDetails
from station.model._message import Frozen, Message
from station.model._plan import Limit

# The version of the rules that give a verdict: that of release 0.1.0, and the present one.
# Raise the present one with any change to them. The audit then lets older verdicts stand.
FIRST_JUDGEMENT, JUDGEMENT = 1, 10


def new_id() -> str:
    """A version 7 UUID: unique across stations, and in time order for the indexes' sake."""
    milliseconds = time.time_ns() // 1_000_000
    raw = bytearray(milliseconds.to_bytes(6) + os.urandom(10))
    raw[6] = raw[6] & 0x0F | 0x70
    raw[8] = raw[8] & 0x3F | 0x80
    return str(uuid.UUID(bytes=bytes(raw)))


class Job(LotDetails):
    """`tightened` is how strictly the lot is sampled, if its recipe has a plan."""

    recipe: Version
    tooling: Version | None = None
    lot: str
    melt: str | None = None
    study: str | None = None
    trace: tuple[tuple[str, str], ...] = ()
    tightened: bool = False
    # Those of the devices that its method uses which were registered when it was chosen.
    devices: tuple[Version, ...] = ()
    # Recipes that its lot was told to need, besides those that its own recipe names.
    requires: tuple[str, ...] = ()
    # The check standard that serves it. It may come, or change, while the job runs.
    standard: Version | None = None
    purpose: Purpose = Purpose.FINAL
    # How many corrections of trace values its lot had had. Those are not of this job.
    corrections: int = 0
    # Tells one check of a control plan from the next.
    check: str | None = None

    @property
    def tools(self) -> tuple[Version, ...]:
        """Everything that has a calibration."""
        return tuple(tool for tool in (self.tooling, *self.devices, self.standard) if tool)

    @property
    def documents(self) -> list[tuple[DocumentKind, Version]]:
        tools = [(DocumentKind.TOOLING, tool) for tool in self.tools]
        return [(DocumentKind.RECIPE, self.recipe), *tools]


class Temperatures(Frozen):
    block_c: Decimal
    part_c: Decimal
    age_s: int = 0
    typed: bool = True
    soaked_h: Decimal | None = None


class Place(NamedTuple):
    """Where a master stood: by the mean of the indicators, and by the ram."""

    reading_mm: Decimal
    ram_mm: Decimal


class Zero(Frozen):
    """Each indicator's reading on the master, the ram's position, and the master's deflection."""

    record: str
    readings: dict[str, Decimal]
    ram_mm: dict[str, Decimal] = {}
    yield_mm: Decimal | None = None
    # Of the ram's position, from stroke to stroke.
    ram_spread_mm: Decimal | None = None

    @property
    def place(self) -> Place | None:
        if not self.ram_mm:
            return None
        on_the_frame = [mm for name, mm in self.readings.items() if name in self.ram_mm]
        reading = sum(on_the_frame) / Decimal(len(on_the_frame))
        return Place(reading, self.ram_mm[min(self.ram_mm)])


class Precedent(Frozen):
    """What a new zero, or one more reading of the check standard, is held against."""

    # Release 0.2.0 stored the tool's whole past here.
    model_config = ConfigDict(extra="ignore")

    # The readings of the zero that was last verified; with no check standard, the job's first.
    first: dict[str, Decimal] = Field(default_factory=dict)
    # How much too high the check standard read on that, as the mean of so many readings.
    deviation_mm: Decimal = Decimal(0)
    readings: int = 0
    # The zero that parts were last measured on, or could have been. A first try never is.
    in_use: Zero | None = None
    # Whether parts on that zero wait for this one to close their bracket.
    parts_wait: bool = False
    # How far the indicator had left the ram by the last of them, if the ram checked them.
    ram_drift_mm: Decimal | None = None


class Scatter(NamedTuple):
    """How a bench scatters from one insertion to the next, in mm of its gauge.

    `sigma_mm` is on the low side, and 0 while unknown. A reading of the check standard falls
    within `widest_mm` of its value, as far as is known.
    """

    sigma_mm: Decimal = Decimal(0)
    widest_mm: Decimal | None = None


class Bias(NamedTuple):
    """The least and the most by which parts may have read too high. It always includes nought."""

    low_mm: Decimal = Decimal(0)
    high_mm: Decimal = Decimal(0)

    @classmethod
    def spanning(cls, *errors_mm: Decimal) -> "Bias":
        every = (Decimal(0), *errors_mm)
        return cls(min(every), max(every))


class Room(NamedTuple):
    """How far a part's readings could fall and rise before it passes a limit.

    One of them is negative for a part that is beyond that limit.
    """

    below_mm: Decimal
    above_mm: Decimal


class RamReading(NamedTuple):
    """The indicator's reading less the ram's, each against the zero, and the ram's step."""

    difference_mm: Decimal
    step_mm: Decimal


class Kind(StrEnum):
    PART = "part"
    ZERO = "zero"
    VERIFICATION = "verification"
    STUDY = "study"
    SETUP = "setup"


class FrameKind(StrEnum):
    """Only a controller knows where its ram is, and how fast."""

    CONTROLLER = "controller"
    VALVE = "valve"
    MANUAL = "manual"


class Flag(StrEnum):
    SUSPECT = "suspect"
    LIKE_MANDREL = "like_mandrel"
    DRIFTED = "drifted"
    MOVED = "moved"
    CREPT = "crept"
    # Only release 0.2.0 gave this.
    DOUBTED = "doubted"
    NEW_ORIGIN = "new_origin"
    ESTABLISHING = "establishing"
    CONFIRMED = "confirmed"
    TYPED = "typed"
    REPEATED = "repeated"
    SAME_PART = "same_part"
    OTHER_PART = "other_part"
    VALVE_FRAME = "valve_frame"
    MANUAL_FRAME = "manual_frame"
    SPEED_NOT_MEASURED = "speed_not_measured"


class Decision(StrEnum):
    CONCESSION = "concession"
    REJECT = "reject"
    VOID = "void"
    REMEASURE = "remeasure"


class Uncertainty(Frozen):
    """The u in force, and the study that found it."""

    study: str
    value_mm: Decimal


class Certainty(Frozen):
    """U of the first characteristic, and its chance of conforming. Unless every input of the
    budget was known, U is only a lower bound."""

    expanded_mm: Decimal
    chance: Decimal
    complete: bool = False


class CrossCheck(Frozen):
    """The indicator differs from the ram by `expected_mm`, give or take `band_mm`.

    `step_mm` is the ram's step as seen so far, or 0.
    """

    band_mm: Decimal
    expected_mm: Decimal = Decimal(0)
    step_mm: Decimal = Decimal(0)


class Grade(Frozen):
    name: str
    colour: str

    @property
    def packed(self) -> str:
        """The grade as one database column holds it. No colour has a space."""
        return f"{self.colour} {self.name}"

    @classmethod
    def unpacked(cls, text: str) -> "Grade":
        colour, _, name = text.partition(" ")
        return cls(name=name, colour=colour)


class Cycle(Frozen):
    """All that is known at Start. For a zero, `zero` is the earlier one that it checks.

    `judgement` is the version of the rules that judge it; release 0.1.0 wrote none.
    """

    # Release 0.2.0 stored more, for rules that are gone.
    model_config = ConfigDict(extra="ignore")

    id: str
    kind: Kind
    station: str
    job: Job
    rules: Version
    operator: str
    started_at: AwareDatetime
    software: str
    serial: str | None = None
    # If the serial number came again: whether the operator said that it is the same part. Another
    # part gets a `serial` of its own, and `marked` is the number that it came with.
    same_part: bool | None = None
    marked: str | None = None
    subgroup: str | None = None
    key: str | None = None
    temperatures: Temperatures | None = None
    zero: Zero | None = None
    first_after_zero: bool = False
    uncertainty: Uncertainty | None = None
    slot: int | None = None
    judgement: int = FIRST_JUDGEMENT
    # The indicator was watched all the time since the earlier zero: no restart, lost link or
    # long pause, and the tooling stayed mounted.
    unbroken: bool = False
    # This zero may end after one stroke, if that agrees with the earlier zero.
    brief: bool = False
    # If its serial number was corrected on the way: the one that it began with, or "".
    begun_as: str | None = None
    precedent: Precedent = Field(default_factory=Precedent)
    # What the bench had learnt of its ram and of its own scatter.
    witness: CrossCheck | None = None
    bench_scatter: Scatter = Scatter()
    # How old a reading may be, and for how long readings under load must therefore agree.
    lag_ms: int = 0
    refresh_ms: int = 0
    # For a verification: the check standard's value, unless that is being established, and
    # whether the rig had been accepted with these devices and settings.
    reference_mm: Decimal | None = None
    commissioned: bool = False
    # The standard deviation that the recipe's last gauge study found.
    scatter: Uncertainty | None = None
    frame: FrameKind = FrameKind.CONTROLLER

    @property
    def given_serial(self) -> str | None:
        return self.marked or self.serial

    def renumbered(self, serial: str) -> Self:
        return self.model_copy(update={"serial": serial, "begun_as": self.requested_serial or ""})

    @property
    def requested_serial(self) -> str | None:
        return self.given_serial if self.begun_as is None else self.begun_as or None

    @property
    def has_a_ram(self) -> bool:
        return self.frame is FrameKind.CONTROLLER


class Characteristic(Limit):
    value: Decimal

    @property
    def conforms(self) -> bool:
        return self.admits(self.value)

    @property
    def fails(self) -> bool:
        return self.decisive and not self.conforms


class Verdict(Frozen):
    outcome: Outcome
    reasons: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    flags: tuple[Flag, ...] = ()
    characteristics: tuple[Characteristic, ...] = ()
    grade: Grade | None = None
    zero: Zero | None = None
    certainty: Certainty | None = None
    # Of a part, unless no reading could change its outcome.
    room: Room | None = None
    ram: RamReading | None = None
    # What a zero shows of the parts before it, or a verification of the parts after it.
    bias: Bias | None = None

    @property
    def expanded_mm(self) -> Decimal | None:
        """U, if all its inputs were known."""
        return self.certainty.expanded_mm if self.certainty and self.certainty.complete else None

    @classmethod
    def halted(cls, halt: Halt) -> "Verdict":
        return cls(outcome=halt.outcome, reasons=(halt.cause,))


class Record(Frozen):
    """A finished cycle. `number` orders the records of one database.

    The rest follows from later entries. `lot` is the name with any correction. `attempt` numbers
    the verdicts on one serial in a lot, of which one `counts` in statistics. A part's final result
    has its `disposition`, and is `pending` while it awaits QA.
    """

    number: int
    cycle: Cycle
    verdict: Verdict
    lot: str
    suspect: bool = False
    decision: Decision | None = None
    attempt: int = 1
    counts: bool = False
    disposition: Disposition | None = None
    pending: bool = False
    lot_in_progress: bool = True
    # It is its part's first result, which the yield and the charts keep.
    first: bool = False
    # It passed, and its serial number had failed. Only the cycle's own end says so.
    after_a_fail: bool = False

    @property
    def id(self) -> str:
        return self.cycle.id

    @property
    def value(self) -> Decimal:
        """The value of the first characteristic, which is the method's main one."""
        return self.verdict.characteristics[0].value

    def found(self, name: str | None) -> Characteristic | None:
        """The characteristic of that name, or the first if no name is given."""
        for characteristic in self.verdict.characteristics:
            if name is None or characteristic.name == name:
                return characteristic
        return None

    @property
    def final_disposition(self) -> Disposition | None:
        """The disposition for other programs: none while a further cycle could change it."""
        return None if self.lot_in_progress else self.disposition

    @property
    def flags(self) -> tuple[Flag, ...]:
        later = {Flag.SUSPECT: self.suspect, Flag.REPEATED: self.attempt > 1}
        return (*self.verdict.flags, *(flag for flag, raised in later.items() if raised))
