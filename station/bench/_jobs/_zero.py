"""The state of a job's zero, and when it must be set again."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from station.bench._age import Moment
from station.bench._devices._rig import Epochs
from station.judgement import first_after
from station.model import Flag, Record, Rules, Zero


class ZeroState(Enum):
    """A zero that is DUE measures nothing, but is kept for the next one to check."""

    DUE = auto()
    FRESH = auto()
    IN_USE = auto()


@dataclass
class JobZero:
    """`epochs` are the indicators' when it was set; one from before a restart has none.

    `first` is empty until the job has a zero of its own.
    """

    last: Zero | None = None
    unchecked: int = 0
    first: dict[str, Decimal] = field(default_factory=dict)
    state: ZeroState = ZeroState.DUE
    epochs: Epochs | None = None
    # The job before left parts on `last` that no zero has checked.
    owes_a_check: bool = False
    remounted: bool = False
    _had_notes: bool = False
    _set_at: Moment = field(default_factory=Moment)
    _used_at: Moment = field(default_factory=Moment)

    def void(self) -> None:
        self.state = ZeroState.DUE

    def learn(self, record: Record, epochs: Epochs) -> None:
        verdict = record.verdict
        if verdict.outcome.judged:
            self._used_at = Moment()
        if verdict.zero:
            # A note asks for one more zero, but not again at each check while the note lasts.
            new = Flag.DRIFTED in verdict.flags or (bool(verdict.notes) and not self._had_notes)
            self.last, self.first = verdict.zero, first_after(record)
            self._had_notes = bool(verdict.notes)
            self.unchecked, self.owes_a_check, self.remounted = 0, False, False
            self.epochs, self._set_at = epochs, Moment()
            # After a move the operator cleans, and a second zero shows whether the move lasts.
            self.state = ZeroState.DUE if new else ZeroState.FRESH
        elif verdict.outcome.judged and self.last:
            self.unchecked += 1
            # If the master may still be in, the next part is checked as closely as the first.
            if self.state is ZeroState.FRESH and Flag.LIKE_MANDREL not in verdict.flags:
                self.state = ZeroState.IN_USE

    def take_over(self, previous: "JobZero", epochs: Epochs) -> None:
        """Keep the previous job's zero, so that a bush left in the block is not taken as one."""
        owed = bool(previous.unchecked or previous.owes_a_check)
        watched = previous.epochs == epochs and (owed or not self.remounted)
        if watched and self.last in (None, previous.last):
            self.last, self.epochs, self.owes_a_check = previous.last, epochs, owed
            self._used_at = previous._used_at

    def was_left(self, epochs: Epochs, rules: Rules) -> bool:
        """Whether the indicator reconnected, or was idle long enough to switch off unseen."""
        return self.epochs != epochs or self._used_at.age_s / 60 >= rules.check_after_minutes

    def is_old(self, rules: Rules) -> bool:
        minutes = self._set_at.age_s / 60
        return self.unchecked >= rules.check_after_parts or minutes >= rules.check_after_minutes
