"""What the controller's sequence number and clock say about its status. No I/O."""

from collections import deque

_LAST_SEQUENCE = 65_535
_REMEMBERED = 256


class Sequences:
    def __init__(self) -> None:
        # What the controller may show: the number last seen, then those sent since.
        self._expected: deque[int] = deque(maxlen=_REMEMBERED)
        self._last = 0

    @property
    def known(self) -> bool:
        return bool(self._expected)

    @property
    def acknowledged(self) -> bool:
        return len(self._expected) == 1

    def fresh(self) -> int:
        number = self._last % _LAST_SEQUENCE + 1
        while number in self._expected:
            number = number % _LAST_SEQUENCE + 1
        return number

    def sent(self, number: int) -> None:
        self._last = number
        self._expected.append(number)

    def follows(self, shown: int) -> bool:
        """Note the controller's number; False if our commands do not explain it."""
        if not self.known:
            self.sent(shown)
        if shown not in self._expected:
            self._expected = deque([shown], maxlen=_REMEMBERED)
            return False
        while self._expected[0] != shown:
            self._expected.popleft()
        return True


class Clock:
    def __init__(self) -> None:
        self._shown: int | None = None
        self.moved_at = 0.0

    def moved(self, shown: int, now: float) -> bool:
        """Note the controller's clock, and say whether it changed. False for the first value."""
        before, self._shown = self._shown, shown
        if shown != before:
            self.moved_at = now
        return before is not None and shown != before
