"""The life of a job's zero."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from station.bench._age import Moment
from station.bench._devices._rig import Epochs
from station.judgement import first_after
from station.model import Flag, Record, Rules, Zero


class Life(Enum):
    """A zero that is DUE measures nothing, but is kept for the next one to check."""

    DUE = auto()
    FRESH = auto()
    IN_USE = auto()


class Happening(Enum):
    SET = auto()
    # The operator looks and cleans, and a second zero tells a slip from a lasting change.
    MOVED = auto()
    VOIDED = auto()
    PART = auto()
    # The master may still be in, so the next part is looked at as closely as the first.
    LIKE_MASTER = auto()


_NEXT = {
    Happening.SET: dict.fromkeys(Life, Life.FRESH),
    Happening.MOVED: dict.fromkeys(Life, Life.DUE),
    Happening.VOIDED: dict.fromkeys(Life, Life.DUE),
    Happening.PART: {Life.FRESH: Life.IN_USE},
    Happening.LIKE_MASTER: {},
}


@dataclass
class JobZero:
    """`epochs` are the indicators' when it was set; one from before a restart has none.

    `first` is empty until the job has a zero of its own.
    """

    last: Zero | None = None
    unchecked: int = 0
    first: dict[str, Decimal] = field(default_factory=dict)
    life: Life = Life.DUE
    epochs: Epochs | None = None
    # The job before left parts on `last` that no zero has checked.
    owes_a_check: bool = False
    remounted: bool = False
    _looked: bool = False
    _set_at: Moment = field(default_factory=Moment)
    _used_at: Moment = field(default_factory=Moment)

    def note(self, happening: Happening) -> None:
        self.life = _NEXT[happening].get(self.life, self.life)

    def learn(self, record: Record, epochs: Epochs) -> None:
        verdict = record.verdict
        if verdict.outcome.judged:
            self._used_at = Moment()
        if verdict.zero:
            # One look is asked for, and not another at each check while the doubt lasts.
            new = Flag.DRIFTED in verdict.flags or (bool(verdict.notes) and not self._looked)
            self.last, self.first, self._looked = (
                verdict.zero,
                first_after(record),
                bool(verdict.notes),
            )
            self.unchecked, self.owes_a_check, self.remounted = 0, False, False
            self.epochs, self._set_at = epochs, Moment()
            self.note(Happening.MOVED if new else Happening.SET)
        elif verdict.outcome.judged and self.last:
            self.unchecked += 1
            self.note(
                Happening.LIKE_MASTER if Flag.LIKE_MANDREL in verdict.flags else Happening.PART
            )

    def take_over(self, previous: "JobZero", epochs: Epochs) -> None:
        """Otherwise a bush left in the block could become a new lot's zero unnoticed."""
        owed = bool(previous.unchecked or previous.owes_a_check)
        watched = previous.epochs == epochs and (owed or not self.remounted)
        if watched and self.last in (None, previous.last):
            self.last, self.epochs, self.owes_a_check = previous.last, epochs, owed
            self._used_at = previous._used_at

    def was_left(self, epochs: Epochs, rules: Rules) -> bool:
        """An indicator may also switch itself off unseen, as while the PC sleeps."""
        return self.epochs != epochs or self._used_at.age_s / 60 >= rules.check_after_minutes

    def is_old(self, rules: Rules) -> bool:
        minutes = self._set_at.age_s / 60
        return self.unchecked >= rules.check_after_parts or minutes >= rules.check_after_minutes
