"""A serial port with a thread of its own, opened when it is needed."""

import asyncio
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter
from typing import TypeVar

from drivers._errors import DeviceError, Failure, closed
from drivers._line import Line
from drivers._ports import is_remote
from drivers._serial._network import SILENCES_TO_GIVE_UP
from drivers._serial._pace import Pace
from drivers._serial._port import SerialPort
from drivers._traffic import Traffic

_Result = TypeVar("_Result")
# Longer than the pauses that a USB adapter makes within one frame.
QUIET_GAP_S = 0.05
_NOISE_KEPT = 512


class PortThread:
    """The thread finishes a job whose caller was cancelled, so the line stays in step."""

    def __init__(self, name: str, line: Line, pace: Pace) -> None:
        self.name = name
        self.line = line
        self.pace = pace
        self.connections = 0
        self.traffic = Traffic(name)
        self._port: SerialPort | None = None
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix=f"serial {name}")
        self._closed = threading.Event()
        self._quiet_at = 0.0
        self._silences: Counter[int] = Counter()

    async def close(self) -> None:
        if self._closed.is_set():
            return
        self._closed.set()
        disconnected = self._thread.submit(self._disconnect)
        self._thread.shutdown(wait=False)
        await asyncio.shield(asyncio.wrap_future(disconnected))

    def _submit(self, job: Callable[[], _Result]) -> asyncio.Future[_Result]:
        self._require_open()
        return asyncio.wrap_future(self._thread.submit(job))

    def _await_quiet(self, port: SerialPort, timeout_s: float) -> bytes:
        """Discard late and unasked bytes until the line is quiet. Returns the last of them."""
        give_up_at = max(perf_counter(), self._quiet_at) + QUIET_GAP_S + timeout_s
        discarded = noise = port.drain()
        try:
            while noise or perf_counter() < self._quiet_at:
                self._require_open()
                if noise and perf_counter() > give_up_at:
                    raise DeviceError(Failure.GARBLED, f"{self.name} keeps sending unasked")
                if noise:
                    self._stay_quiet(self._quiet_after(discarded))
                noise = port.read()
                discarded = (discarded + noise)[-_NOISE_KEPT:]
        finally:
            self.traffic.received(discarded)
        return discarded

    def _quiet_after(self, discarded: bytes) -> float:
        return QUIET_GAP_S

    def _pause_until(self, moment: float) -> None:
        """Waits in a loop, because on Windows a wait may end up to 15.6 ms early."""
        left = moment - perf_counter()
        while left > 0:
            self._require_open()
            self._closed.wait(left)
            left = moment - perf_counter()

    def _collect(
        self, port: SerialPort, timeout_s: float, found: Callable[[bytes], _Result | None]
    ) -> tuple[_Result | None, bytes]:
        """Read until `found` gives a result or the time is up. Also returns all that was read."""
        deadline = perf_counter() + timeout_s
        received = b""
        overdue = False
        try:
            result = found(received)
            while result is None and not overdue:
                self._require_open()
                # Checked before the read, so that there is one more read even if the PC stalled.
                overdue = perf_counter() > deadline
                received += port.read()
                result = found(received)
        finally:
            self.traffic.received(received)
            self.pace.exchanged()
        return result, received

    def _write(self, port: SerialPort, data: bytes) -> None:
        self.traffic.sent(data)
        port.write(data)

    def _stay_quiet(self, seconds: float) -> None:
        self._quiet_at = max(self._quiet_at, perf_counter() + seconds)

    def _note_silence(self, address: int) -> None:
        """Drop a network connection after repeated timeouts: it may be holding old requests."""
        self._silences[address] += 1
        if is_remote(self.name) and self._silences[address] >= SILENCES_TO_GIVE_UP:
            self._disconnect()

    def _note_answer(self) -> None:
        self._silences.clear()

    def _connected(self) -> SerialPort:
        self._require_open()
        if self._port is None:
            port = SerialPort(self.name, self.line)
            self.connections += 1
            self.pace.connected()
            if is_remote(self.name):  # A device server may greet us, as ser2net does.
                self._stay_quiet(QUIET_GAP_S)
            self._port = port  # Set last: the event loop takes this to mean that it is ready.
        return self._port

    def _disconnect(self) -> None:
        port, self._port = self._port, None
        self._silences.clear()
        if port is not None:
            port.close()

    def _require_open(self) -> None:
        if self._closed.is_set():
            raise closed(self.name)
