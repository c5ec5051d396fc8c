"""One serial line to indicators that speak text: a request at a time."""

from dataclasses import dataclass
from time import perf_counter

from drivers._codecs import Codec, Shown, garbled
from drivers._errors import DeviceError, Failure, silence
from drivers._line import Line
from drivers._serial._pace import Pace
from drivers._serial._port import SerialPort
from drivers._serial._thread import QUIET_GAP_S, PortThread


@dataclass(frozen=True)
class Query:
    codec: Codec
    channel: int
    timeout_s: float
    min_poll_s: float


class SerialLink(PortThread):
    def __init__(self, name: str, line: Line, pace: Pace) -> None:
        super().__init__(name, line, pace)
        self._next_request_at = 0.0
        self._maybe_held = True

    async def ask(self, query: Query) -> tuple[Shown | None, bytes]:
        """The display, or None if it is over range; and the reply as it came."""
        return await self._submit(lambda: self._ask(query))

    def _ask(self, query: Query) -> tuple[Shown | None, bytes]:
        try:
            port = self._connected()
            raw = self._exchange(port, query)
            if self._maybe_held and query.codec.button_holds:
                raw = self._exchange(port, query)  # The first request only ended the hold.
            self._maybe_held = False
            return query.codec.decode(raw, query.channel), raw
        except DeviceError as error:
            self._recover(error.failure, query)
            raise

    def _exchange(self, port: SerialPort, query: Query) -> bytes:
        self._pause_until(max(self._next_request_at, self.pace.ready_at))
        unasked = self._await_quiet(port, query.timeout_s)
        if unasked:
            self._maybe_held = True
            self._note_greeting(unasked, query.codec)
        self._next_request_at = perf_counter() + query.min_poll_s
        if query.codec.pulse_s:
            port.drop_dtr(query.codec.pulse_s)
        else:
            self._write(port, query.codec.request(query.channel))
        return self._receive(port, query)

    def _receive(self, port: SerialPort, query: Query) -> bytes:
        reply, received = self._collect(port, query.timeout_s, query.codec.reply_in)
        self._note_greeting(received, query.codec)
        if reply is not None:
            self._note_answer()
            return reply
        if not received or received.endswith(query.codec.terminator):
            raise silence(self.name, query.timeout_s)
        raise garbled("an unfinished reply", received)

    def _note_greeting(self, received: bytes, codec: Codec) -> None:
        """A gauge that was switched off may have lost its origin, like one that was unplugged."""
        if codec.greeting and codec.greeting.search(received):
            self.connections += 1

    def _recover(self, failure: Failure, query: Query) -> None:
        if failure is not Failure.REPORTED:
            self._maybe_held = True
        if failure is Failure.UNREACHABLE:
            self._disconnect()
        elif failure is Failure.SILENT:
            self._note_silence(query.channel)
            self._stay_quiet(max(query.timeout_s, QUIET_GAP_S))
        elif failure is Failure.GARBLED:
            self._stay_quiet(QUIET_GAP_S)
