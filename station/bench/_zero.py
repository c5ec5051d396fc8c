"""The life of a job's zero."""

from dataclasses import dataclass, field
from enum import Enum, auto

from station.bench._age import Moment
from station.bench._rig import Epochs
from station.model import Flag, Rules, Verdict, Zero


class Life(Enum):
    """A zero that is DUE measures nothing, but is kept for the next one to check."""

    DUE = auto()
    FRESH = auto()
    IN_USE = auto()


class Happening(Enum):
    SET = auto()
    # Drift looks just like a bush put in by mistake; a second zero tells them apart.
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
    """`epochs` are the indicators' when it was set; one from before a restart has none."""

    last: Zero | None = None
    unchecked: int = 0
    life: Life = Life.DUE
    epochs: Epochs | None = None
    _set_at: Moment = field(default_factory=Moment)

    def note(self, happening: Happening) -> None:
        self.life = _NEXT[happening].get(self.life, self.life)

    def learn(self, verdict: Verdict, epochs: Epochs, *, repeat_if_drifted: bool) -> None:
        if verdict.zero:
            self.last, self.unchecked = verdict.zero, 0
            self.epochs, self._set_at = epochs, Moment()
            moved = repeat_if_drifted and Flag.DRIFTED in verdict.flags
            self.note(Happening.MOVED if moved else Happening.SET)
        elif verdict.outcome.judged and self.last:
            self.unchecked += 1
            self.note(
                Happening.LIKE_MASTER if Flag.LIKE_MANDREL in verdict.flags else Happening.PART
            )

    def take_over(self, previous: "JobZero", epochs: Epochs) -> None:
        """Otherwise a bush left in the block could become a new lot's zero unnoticed."""
        if previous.epochs == epochs and self.last in (None, previous.last):
            self.last, self.epochs = previous.last, epochs

    def is_old(self, rules: Rules) -> bool:
        minutes = self._set_at.age_s / 60
        return self.unchecked >= rules.check_after_parts or minutes >= rules.check_after_minutes
