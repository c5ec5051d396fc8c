"""The bench's start button or pedal, seen as a counter of presses."""

from dataclasses import dataclass

from station.bench._age import Moment

_WRAP = 2**16
# A contact may bounce; a larger jump is a controller that lost its count.
_MOST_AT_ONCE = 2
_SHIFT_S = 12 * 3600


@dataclass
class Pedal:
    """Starts parts in the name of the last operator, with the serial number they scanned."""

    serial: str | None = None
    ask_if_like_master: bool = False
    _attendant: tuple[str, Moment] | None = None
    _count_when_ready: int | None = None

    @property
    def operator(self) -> str | None:
        if self._attendant is None:
            return None
        name, last_seen = self._attendant
        return name if last_seen.age_s < _SHIFT_S else None

    def attend(self, operator: str) -> None:
        self._attendant = operator, Moment()

    def leave(self, operator: str) -> None:
        if self.operator == operator:
            self._attendant = None

    def forget(self) -> None:
        self._count_when_ready = None

    def pressed(self, count_if_ready: int | None) -> bool:
        """Whether it was pressed since the last call, with the bench ready both then and now."""
        before, self._count_when_ready = self._count_when_ready, count_if_ready
        if before is None or count_if_ready is None:
            return False
        return 0 < (count_if_ready - before) % _WRAP <= _MOST_AT_ONCE
