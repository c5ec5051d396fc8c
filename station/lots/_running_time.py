"""How long a press ran between two moments, by what its operator has said of its stops."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from station.lots._checks import Check
from station.lots._history import AuditEvent
from station.model import PressNoted


class RunningTime:
    """The time from a good check until the next, whose first entry has the number `until`."""

    def __init__(
        self, check: Check, notes: Sequence[AuditEvent[PressNoted]], until: float = float("inf")
    ) -> None:
        self._plan = check.plan
        self._since = check.started
        self._notes = [each for each in notes if check.number < each.number < until]
        # A press waits for the approval of its first-off, but not for longer than a check may.
        approved = check.approval.time if check.approval else None
        latest = check.started + check.plan.interval + check.plan.grace
        self._approved = approved if approved and approved <= latest else None

    @property
    def is_stopped(self) -> bool:
        said = [each.event.stopped for each in self._notes if each.event.stopped is not None]
        return bool(said and said[-1])

    def due(self, until: datetime | None = None, *, is_still_stopped: bool = False) -> datetime:
        """When the next check falls due, as seen at the moment `until`."""
        start = self._since
        if self._approved and (until is None or self._approved < until):
            start = max(start, self._approved)
        stood, stopped_at = timedelta(), None
        for note in self._notes:
            if note.event.stopped and stopped_at is None:
                stopped_at = max(start, note.time)
            elif note.event.stopped is False and stopped_at:
                stood += max(timedelta(), note.time - stopped_at)
                stopped_at = None
        if stopped_at and until and is_still_stopped:
            stood += max(timedelta(), until - stopped_at)
        return start + self._plan.interval + stood

    def has_missed_a_check(self, until: datetime, *, by_a_check: bool) -> bool:
        """A stop that lasts until a check is not counted: nobody said when the press ran again."""
        return until > self.due(until, is_still_stopped=not by_a_check) + self._plan.grace
