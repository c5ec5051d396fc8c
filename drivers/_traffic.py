"""The last raw frames on a port, for the diagnostics page."""

from collections import deque
from dataclasses import dataclass

_FRAMES_KEPT = 12
_BYTES_KEPT = 512


@dataclass(frozen=True, slots=True)
class Exchange:
    sent: bool
    data: bytes


class Traffic:
    """One thread may write while another looks."""

    def __init__(self) -> None:
        self._frames: deque[Exchange] = deque(maxlen=_FRAMES_KEPT)

    def sent(self, data: bytes) -> None:
        self._keep(data, sent=True)

    def received(self, data: bytes) -> None:
        self._keep(data, sent=False)

    def latest(self) -> tuple[Exchange, ...]:
        return tuple(self._frames.copy())

    def _keep(self, data: bytes, *, sent: bool) -> None:
        if data:
            self._frames.append(Exchange(sent, data[:_BYTES_KEPT]))
