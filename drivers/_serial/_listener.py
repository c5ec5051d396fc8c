"""One serial line on which gauges send when their button is pressed, and are never asked."""

import asyncio
from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

from drivers._codecs import LONGEST_REPLY
from drivers._errors import DeviceError, Failure, Symptom
from drivers._line import Line
from drivers._ports import is_remote
from drivers._serial._pace import Pace
from drivers._serial._thread import PortThread

_Result = TypeVar("_Result")
# Long enough for an adapter or a device server to hand over what it has kept.
_BACKLOG_S, _LONGEST_BACKLOG_S = 0.1, 1.0
# A server with one connection may need a moment to see that the last has ended.
_RETRIES, _RETRY_S = 3, 0.2


class Listener(PortThread):
    def __init__(self, name: str, line: Line, pace: Pace, terminator: bytes) -> None:
        super().__init__(name, line, pace)
        self.losses = 0
        self._terminator = terminator
        self._unfinished = b""
        self._begun_too_early = False

    async def begin(self) -> None:
        """Discard old input, so that `frames` gives only what is sent after this call."""
        await self._run(self._begin)

    async def frames(self) -> list[bytes]:
        """The frames that one short read completes; often none."""
        return await self._run(self._frames)

    def _run(self, job: Callable[[], _Result]) -> asyncio.Future[_Result]:
        def guarded() -> _Result:
            try:
                return job()
            except DeviceError as error:
                if error.failure is Failure.UNREACHABLE:
                    self.losses += 1
                    self._disconnect()
                raise

        return self._submit(guarded)

    def _begin(self) -> None:
        reconnections = _RETRIES if is_remote(self.name) and self._port else 0
        for _ in range(reconnections):
            # An old press may be delayed in the network. Only a new connection discards it.
            self._disconnect()
            try:
                return self._discard()
            except DeviceError as error:
                if error.symptom not in (Symptom.CONNECTION_REFUSED, Symptom.HUNG_UP):
                    raise
            self._pause_until(perf_counter() + _RETRY_S)
        return self._discard()

    def _discard(self) -> None:
        port = self._connected()
        self._pause_until(self.pace.ready_at)
        self._stay_quiet(_BACKLOG_S)
        self._split(self._await_quiet(port, _LONGEST_BACKLOG_S))
        self._begun_too_early = bool(self._unfinished)

    def _frames(self) -> list[bytes]:
        received = self._connected().read()
        self.traffic.received(received)
        frames = self._split(received)
        if frames and self._begun_too_early:
            self._begun_too_early = False
            return frames[1:]
        return frames

    def _split(self, received: bytes) -> list[bytes]:
        *whole, rest = (self._unfinished + received).lstrip(b"\x00").split(self._terminator)
        self._unfinished = rest[-LONGEST_REPLY:]
        return [frame + self._terminator for frame in whole]
