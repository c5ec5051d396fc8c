"""The bench's start button or pedal, seen as a counter of presses."""

from dataclasses import dataclass
from time import monotonic

_WRAP = 2**16
# A contact may bounce; a larger jump is a controller that lost its count.
_MOST_AT_ONCE = 2
_SHIFT_S = 12 * 3600


@dataclass
class Pedal:
    """Works in the name of whoever last attended the bench, with the serial they scanned."""

    serial: str | None = None
    _attendant: tuple[str, float] | None = None
    _count_when_ready: int | None = None

    @property
    def operator(self) -> str | None:
        name, since = self._attendant or (None, 0.0)
        return name if monotonic() - since < _SHIFT_S else None

    def attend(self, operator: str) -> None:
        self._attendant = operator, monotonic()

    def leave(self, operator: str) -> None:
        if self.operator == operator:
            self._attendant = None

    def forget(self) -> None:
        self._count_when_ready = None

    def pressed(self, count_if_ready: int | None) -> bool:
        """Whether it went down between two looks at both of which the bench was ready."""
        before, self._count_when_ready = self._count_when_ready, count_if_ready
        if before is None or count_if_ready is None:
            return False
        return 0 < (count_if_ready - before) % _WRAP <= _MOST_AT_ONCE
