"""The state of a job's zero: when it must be set again, and when it must be verified."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from station.bench._age import Moment
from station.bench._devices._rig import Epochs
from station.judgement import READINGS_FOR_A_MEAN
from station.model import Flag, Kind, Outcome, Record, Rules, Version, Zero

# A check standard that is as stiff as the master, or out of range, shows that the zero is wrong.
_AGAINST_THE_ZERO = {"zero_soft", "indicator_range", "empty_block"}
_ENDLESS = Decimal("Infinity")


class ZeroState(Enum):
    """A zero that is DUE measures nothing, but is kept for the next one to check."""

    DUE = auto()
    FRESH = auto()
    IN_USE = auto()


@dataclass
class JobZero:
    """`last` is the newest zero. `in_use` is the same, unless that was only a first try.

    `epochs` are the indicators' when it was set; one from before a restart has none. `first` are
    the readings that creep is counted from, and are empty until the job has a zero of its own.
    """

    last: Zero | None = None
    in_use: Zero | None = None
    first: dict[str, Decimal] = field(default_factory=dict)
    # The parts on the zero in use, and whether the job before left some too.
    unchecked: int = 0
    owes_a_check: bool = False
    state: ZeroState = ZeroState.DUE
    epochs: Epochs | None = None
    remounted: bool = False
    # The readings of a check standard that speak for it, all on one zero; and whether the last
    # one was out.
    verifications: tuple[Record, ...] = ()
    was_out: bool = False
    # How near to a limit the parts on the zero in use have come.
    least_room_mm: Decimal = _ENDLESS
    _set_at: Moment = field(default_factory=Moment)
    _used_at: Moment = field(default_factory=Moment)

    @property
    def parts_wait(self) -> bool:
        """Whether any part, of this job or of the one before, waits for a closing zero."""
        return bool(self.unchecked or self.owes_a_check)

    @property
    def verified_with(self) -> Version | None:
        return self.verifications[-1].cycle.job.standard if self.verifications else None

    def readings_of(self, standard: Version | None) -> tuple[Record, ...]:
        """Those of the verifications that were made with this standard on the zero in use."""
        is_current = self.verifications and self.verifications[-1].cycle.zero == self.in_use
        return self.verifications if is_current and self.verified_with == standard else ()

    def void(self) -> None:
        self.state, self.was_out = ZeroState.DUE, False

    def learn(self, record: Record, epochs: Epochs) -> None:
        verdict = record.verdict
        codes = {reason.code for reason in verdict.reasons}
        if record.cycle.kind is Kind.VERIFICATION and codes & _AGAINST_THE_ZERO:
            self.void()
        if any(reason.id == "indicator_frozen.under_load" for reason in verdict.reasons):
            self.verifications = ()  # If it sticks in every stroke, the check standard shows it.
        if not verdict.outcome.judged:
            return
        self._used_at = Moment()
        if verdict.zero:
            self.adopt(record)
            self.epochs, self._set_at = epochs, Moment()
            self.state = ZeroState.DUE if Flag.DRIFTED in verdict.flags else ZeroState.FRESH
        elif record.cycle.kind is Kind.VERIFICATION:
            self._note_verification(record)
        elif self.last:
            if record.cycle.kind is not Kind.SETUP:
                self.unchecked += 1
                self.least_room_mm = min([self.least_room_mm, *map(abs, verdict.room or ())])
            # If the master may still be in, the next part is checked as closely as the first.
            if self.state is ZeroState.FRESH and Flag.LIKE_MANDREL not in verdict.flags:
                self.state = ZeroState.IN_USE

    def adopt(self, record: Record) -> None:
        """Take in a usable zero, whether it was just set or is read from the store."""
        zero, before, flags = record.verdict.zero, record.cycle.precedent, record.verdict.flags
        assert zero
        self.last = zero
        has_moved = Flag.MOVED in flags or Flag.NEW_ORIGIN in flags
        if has_moved or not record.cycle.unbroken:
            self.verifications = ()
        if Flag.DRIFTED in flags and before.in_use:
            self.in_use, self.first = before.in_use, before.first
            return
        self.in_use, self.least_room_mm = zero, _ENDLESS
        self.first = before.first if before.first and not has_moved else zero.readings
        self.unchecked, self.owes_a_check, self.remounted = 0, False, False

    def take_over(self, previous: "JobZero", epochs: Epochs) -> None:
        """Keep the previous job's zero, so that this job's first can close its bracket."""
        owed = previous.parts_wait
        watched = previous.epochs == epochs and (owed or not self.remounted)
        if watched and self.last in (None, previous.last):
            self.last, self.in_use, self.owes_a_check = previous.last, previous.in_use, owed
            self.epochs, self._used_at = epochs, previous._used_at

    def is_unbroken(self, epochs: Epochs, rules: Rules) -> bool:
        """False if the indicator may have a new origin. An idle one can switch off unseen."""
        was_idle = self._used_at.age_s / 60 >= rules.check_after_minutes
        return self.epochs == epochs and not (was_idle or self.remounted)

    def is_old(self, rules: Rules) -> bool:
        minutes = self._set_at.age_s / 60
        return self.unchecked >= rules.check_after_parts or minutes >= rules.check_after_minutes

    def _note_verification(self, record: Record) -> None:
        self.was_out = record.verdict.outcome is Outcome.FAIL
        earlier = self.readings_of(record.cycle.job.standard)
        self.verifications = () if self.was_out else (*earlier, record)[-READINGS_FOR_A_MEAN:]
        if self.in_use and not self.was_out:
            self.first = self.in_use.readings
            if self.state is ZeroState.FRESH:  # The master is out, so no part is taken for it.
                self.state = ZeroState.IN_USE
