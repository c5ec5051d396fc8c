"""One serial line: a request at a time, on a thread of its own."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from time import monotonic

from drivers._codecs import Codec, Line, garbled
from drivers._errors import DeviceError, Failure
from drivers._serial_port import SerialPort

# Longer than the pauses that a USB adapter makes within one frame.
_QUIET_GAP_S = 0.05


@dataclass(frozen=True)
class Query:
    codec: Codec
    channel: int
    timeout_s: float
    min_poll_s: float


@dataclass(frozen=True)
class Reply:
    shown: Decimal | None
    raw: bytes


class SerialLink:
    """The thread finishes an exchange whose caller was cancelled, so the line stays in step."""

    def __init__(self, name: str, line: Line) -> None:
        self.name = name
        self.line = line
        self.connections = 0
        self._port: SerialPort | None = None
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix=f"serial {name}")
        self._closed = threading.Event()
        self._next_request_at = 0.0
        self._quiet_at = 0.0

    async def ask(self, query: Query) -> Reply:
        self._require_open()
        return await asyncio.wrap_future(self._thread.submit(self._ask, query))

    async def close(self) -> None:
        if self._closed.is_set():
            return
        self._closed.set()
        disconnected = self._thread.submit(self._disconnect)
        self._thread.shutdown(wait=False)
        await asyncio.shield(asyncio.wrap_future(disconnected))

    def _ask(self, query: Query) -> Reply:
        try:
            return self._exchange(self._connected(), query)
        except DeviceError as error:
            self._recover(error.failure, query)
            raise

    def _exchange(self, port: SerialPort, query: Query) -> Reply:
        self._closed.wait(max(0.0, self._next_request_at - monotonic()))
        self._await_quiet(port, query)
        self._next_request_at = monotonic() + query.min_poll_s
        port.write(query.codec.request(query.channel))
        raw = self._receive(port, query)
        return Reply(query.codec.decode(raw, query.channel), raw)

    def _await_quiet(self, port: SerialPort, query: Query) -> None:
        """Discard late and unasked frames, to their last byte."""
        give_up_at = max(monotonic(), self._quiet_at) + _QUIET_GAP_S + query.timeout_s
        noise = port.drain()
        while noise or monotonic() < self._quiet_at:
            self._require_open()
            if noise and monotonic() > give_up_at:
                raise DeviceError(Failure.GARBLED, f"{self.name} keeps sending unasked")
            if noise:
                self._quiet_at = max(self._quiet_at, monotonic() + _QUIET_GAP_S)
            noise = port.read()

    def _receive(self, port: SerialPort, query: Query) -> bytes:
        deadline = monotonic() + query.timeout_s
        received, overdue = b"", False
        while not query.codec.is_complete(received):
            self._require_open()
            if overdue:
                raise self._timed_out(received, query)
            # Judged before the read, so that a stalled PC does not blame the gauge.
            overdue = monotonic() > deadline
            received += port.read()
        return received

    def _timed_out(self, received: bytes, query: Query) -> DeviceError:
        if not received:
            detail = f"{self.name} did not answer within {query.timeout_s * 1000:.0f} ms"
            return DeviceError(Failure.SILENT, detail)
        return garbled("an unfinished reply", received)

    def _recover(self, failure: Failure, query: Query) -> None:
        if failure is Failure.UNREACHABLE:
            self._disconnect()
        elif failure is Failure.SILENT:
            self._quiet_at = monotonic() + max(query.timeout_s, _QUIET_GAP_S)
        elif failure is Failure.GARBLED:
            self._quiet_at = monotonic() + _QUIET_GAP_S

    def _connected(self) -> SerialPort:
        self._require_open()
        if self._port is None:
            self._port = SerialPort(self.name, self.line)
            self.connections += 1
        return self._port

    def _disconnect(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            port.close()

    def _require_open(self) -> None:
        if self._closed.is_set():
            raise DeviceError(Failure.UNREACHABLE, f"{self.name} has been closed")
