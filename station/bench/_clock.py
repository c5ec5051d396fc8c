"""Checks the PC's clock against the journal. It blocks, so it runs on the store writer's thread."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise

from station.model import ClockConfirmed, ConflictError, Message, now, say
from station.store import Store

# More than a clock that is merely corrected, or set to the wrong side of summer time.
_WELL_BEHIND = timedelta(hours=2)
LEAP = timedelta(days=30)
# A PC whose battery is flat starts years before this program was written.
_PLAUSIBLE_FROM = datetime(2026, 1, 1, tzinfo=UTC)
# How many of the journal's last entries are read: at the start, and every second after it.
_LOOK_BACK, _GLANCE_BACK = 2000, 20


class Clock:
    """`reached` is the latest time in the journal since the clock was last confirmed."""

    def __init__(self, store: Store) -> None:
        self._journal = store.journal
        self.reached: datetime | None = None

    def problem(self) -> Message | None:
        shown = now()
        if self.reached is None or shown > self.reached - _WELL_BEHIND:
            return None
        return say(
            "clock_behind",
            "This PC's clock shows {shown}, and the records have reached {reached}. "
            "Have it set. If it is right, QA can confirm it under Diagnostics.",
            shown=f"{shown:%Y-%m-%d %H:%M}",
            reached=f"{self.reached:%Y-%m-%d %H:%M}",
        )

    def look(self) -> None:
        if self.problem():
            self.read()
        else:
            recent = self._journal.times_since(ClockConfirmed, _GLANCE_BACK)
            known = [self.reached] if self.reached else []
            self.reached = max([*known, *recent], default=None)

    def confirm(self, actor: str) -> None:
        if not (self.reached and self.problem()):
            raise ConflictError(say("clock_is_fine", "The clock is not behind the records."))
        self._journal.append(ClockConfirmed(reached=self.reached), actor)
        self.reached = None

    def read(self) -> None:
        times = self._journal.times_since(ClockConfirmed, _LOOK_BACK)
        self.reached = max(times, default=None)
        if self.problem() and _is_back_from_a_leap(times, now()):
            self.confirm("station")


def _is_back_from_a_leap(times: Sequence[datetime], shown: datetime) -> bool:
    """Whether the journal's times once jumped far ahead, and the clock is now back before that."""
    leaps = pairwise(accumulate(times, max))
    return any(_PLAUSIBLE_FROM < before <= shown < after - LEAP for before, after in leaps)
