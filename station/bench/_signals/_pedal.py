"""The bench's start button or pedal, seen as a counter of presses."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from station.bench._age import Moment
from station.bench._jobs._serials import NextPart

_WRAP = 2**16
# A contact may bounce; a larger jump is a controller that lost its count.
_MOST_AT_ONCE = 2
_SHIFT_S = 12 * 3600
# A frame must not begin to move long after the press.
_PATIENCE_S = 0.5


@dataclass
class Pedal:
    """Starts parts in the name of the last operator, with the serial number they scanned."""

    part: NextPart = field(default_factory=NextPart)
    # Asks the database, since another process may have ended the session.
    is_signed_in: Callable[[str], bool] | None = None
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

    async def is_still_attended(self, operator: str) -> bool:
        if self.is_signed_in is None:
            return True
        try:
            return await asyncio.wait_for(
                asyncio.to_thread(self.is_signed_in, operator), _PATIENCE_S
            )
        except TimeoutError:
            return False

    def forget_the_part(self) -> None:
        self.part = replace(self.part, serial=None, earlier=None)

    def forget(self) -> None:
        self._count_when_ready = None

    def pressed(self, count_if_ready: int | None) -> bool:
        """Whether it was pressed since the last call, with the bench ready both then and now."""
        before, self._count_when_ready = self._count_when_ready, count_if_ready
        if before is None or count_if_ready is None:
            return False
        return 0 < (count_if_ready - before) % _WRAP <= _MOST_AT_ONCE
