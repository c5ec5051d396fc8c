"""The raw frames on a port: the last few for a page, and the last minutes for a support bundle."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from time import time

_FRAMES_SHOWN = 12
# Five minutes of a frame that is polled every 20 ms. On a slower port they cover more time.
_FRAMES_RECORDED = 30_000
_BYTES_KEPT, _MOST_PORTS = 512, 16

# When, in seconds since 1970; whether we sent it; and its bytes.
Recorded = tuple[float, bool, bytes]
_is_recorded = ContextVar("is_recorded", default=True)


@dataclass(frozen=True, slots=True)
class Exchange:
    sent: bool
    data: bytes


class Traffic:
    """One thread may write while another looks."""

    def __init__(self, port: str) -> None:
        self._frames: deque[Exchange] = deque(maxlen=_FRAMES_SHOWN)
        self._recording = _recording_of(port) if _is_recorded.get() else deque(maxlen=0)

    def sent(self, data: bytes) -> None:
        self._keep(data, sent=True)

    def received(self, data: bytes) -> None:
        self._keep(data, sent=False)

    def latest(self) -> tuple[Exchange, ...]:
        return tuple(self._frames.copy())

    def _keep(self, data: bytes, *, sent: bool) -> None:
        if data:
            self._frames.append(Exchange(sent, data[:_BYTES_KEPT]))
            self._recording.append((time(), sent, data[:_BYTES_KEPT]))


@contextmanager
def unrecorded() -> Iterator[None]:
    """For ports that are opened with settings that are only tried. A replay would misread them."""
    token = _is_recorded.set(False)
    try:
        yield
    finally:
        _is_recorded.reset(token)


def recorded_on(port: str) -> list[Recorded]:
    return list(_recording_of(port).copy())


@lru_cache(maxsize=_MOST_PORTS)
def _recording_of(port: str) -> deque[Recorded]:
    """It outlasts the port's driver, which is made anew for a test of the rig."""
    return deque(maxlen=_FRAMES_RECORDED)
