"""Modbus on a serial line. Replies have no transaction number, so only a pause separates them."""

import asyncio
from time import perf_counter

from drivers._errors import DeviceError, Failure, Symptom, silence
from drivers._line import Line
from drivers._modbus._framings import Framing
from drivers._modbus._pdu import Outcome, Request, garbled
from drivers._serial._pace import Pace
from drivers._serial._port import SerialPort
from drivers._serial._thread import QUIET_GAP_S, PortThread

# Between frames, by the Modbus serial line specification, 2.5.1.1.
_GAP_CHARACTERS = 3.5
_SHORTEST_GAP_S = 0.00175
_MOST_BYTES = 1024
# RFC 2217 takes half a second to agree on a line; pyserial would wait for five.
_OPENING_S = 2.0
# An RS-485 driver that switches on or off can leave these. No unit has either for its id.
_STRAY = b"\x00\xff"


class SerialWire(PortThread):
    numbers_its_replies = False

    def __init__(
        self, name: str, line: Line, pace: Pace, framing: Framing, *, echoes: bool
    ) -> None:
        super().__init__(name, line, pace)
        self.framing = framing
        self._echoes = echoes
        self._gap_s = max(_GAP_CHARACTERS * line.character_s, _SHORTEST_GAP_S)
        self._free_at = 0.0
        self._late_units: set[int] = set()  # Units whose last request failed; they may reply late.
        self._opening: asyncio.Future[DeviceError | None] | None = None

    async def open(self, timeout_s: float) -> None:
        """After a timeout the attempt goes on in the thread, and the next caller waits for it."""
        if self._port is not None:
            return
        if self._opening is None or self._opening.done():
            self._opening = self._submit(self._open)
            timeout_s = max(timeout_s, _OPENING_S)
        await asyncio.wait([self._opening], timeout=timeout_s)
        if not self._opening.done():
            raise DeviceError(Failure.UNREACHABLE, f"{self.name} cannot be opened: no answer")
        error = self._opening.result()
        if error:
            raise error

    def send(self, request: Request, timeout_s: float) -> asyncio.Future[Outcome]:
        return self._submit(lambda: self._outcome(request, timeout_s))

    def replayed(self, sent: bytes, received: bytes) -> tuple[Request | None, Outcome]:
        """The request and its outcome, from the bytes of a recorded exchange."""
        content = self.framing.content(sent)
        request = Request.parse(content[0], content[1:]) if content else None
        if request is None:
            return None, []
        try:
            reply = self._reply_in(received, sent, request.unit_id)
        except DeviceError as error:
            return request, error
        if reply is None:
            return request, self._timed_out(received, sent, None)
        return request, request.outcome(self.name, reply[0], reply[1:])

    def _open(self) -> DeviceError | None:
        try:
            self._connected()
        except DeviceError as error:
            return error
        return None

    def _outcome(self, request: Request, timeout_s: float) -> Outcome:
        try:
            reply = self._exchange(self._connected(), request, timeout_s)
        except DeviceError as error:
            self._recover(error.failure, request.unit_id)
            return error
        finally:
            self._free_at = perf_counter() + self._gap_s
        return request.outcome(self.name, reply[0], reply[1:])

    def _exchange(self, port: SerialPort, request: Request, timeout_s: float) -> bytes:
        self._pause_until(self._free_at)
        self._await_quiet(port, timeout_s)
        sent = self.framing.frame(request)
        self._write(port, sent)
        reply, received = self._collect(
            port, timeout_s, lambda got: self._reply_in(got, sent, request.unit_id)
        )
        if reply is None:
            raise self._timed_out(received, sent, timeout_s)
        self._note_answer()
        if request.unit_id in self._late_units:
            self._require_no_second_reply(port, timeout_s)
            self._late_units.discard(request.unit_id)
        return reply

    def _require_no_second_reply(self, port: SerialPort, timeout_s: float) -> None:
        """If more bytes follow, the reply just read was the late one to an earlier request."""
        self._stay_quiet(QUIET_GAP_S)
        if self._await_quiet(port, timeout_s).strip(_STRAY):
            raise garbled(self.name, "a late reply")

    def _quiet_after(self, discarded: bytes) -> float:
        return max(self._gap_s, QUIET_GAP_S) if discarded.strip(_STRAY) else self._gap_s

    def _reply_in(self, received: bytes, sent: bytes, unit_id: int) -> bytes | None:
        """The reply's unit id and payload, or None while more must come."""
        if len(received) > _MOST_BYTES:
            raise garbled(self.name, "bytes without an end")
        rest = self._past_echo(received.lstrip(_STRAY), sent).lstrip(_STRAY)
        while size := self.framing.size(rest):
            reply = self.framing.content(rest[:size])
            rest = rest[size:].lstrip(_STRAY)
            if not reply:
                wrong = f"a reply with a wrong {self.framing.checksum}"
                raise garbled(self.name, wrong, Symptom.CHECKSUM)
            if reply[0] != unit_id and reply[0] in self._late_units:
                continue  # Skip another unit's late reply; ours may still come.
            if rest:
                raise garbled(self.name, "more than one reply")
            return reply
        return None

    def _past_echo(self, received: bytes, sent: bytes) -> bytes:
        if received.startswith(sent):
            if self._echoes:
                return received[len(sent) :]
            raise garbled(self.name, "our own request back", Symptom.ECHO)
        # A write's reply is, by chance, sometimes the first eight bytes of the request.
        if sent.startswith(received) and (self._echoes or not self.framing.content(received)):
            return b""
        if self._echoes:
            raise garbled(self.name, "no echo of our request", Symptom.NO_ECHO)
        return received

    def _timed_out(self, received: bytes, sent: bytes, timeout_s: float | None) -> DeviceError:
        if not received.lstrip(_STRAY).removeprefix(sent).strip(_STRAY):
            return silence(self.name, timeout_s)
        return garbled(self.name, "an unfinished reply", Symptom.CHECKSUM)

    def _recover(self, failure: Failure, unit_id: int) -> None:
        self._late_units.add(unit_id)
        if failure is Failure.UNREACHABLE:
            self._disconnect()
        elif failure is Failure.SILENT:
            self._note_silence(unit_id)
        elif failure is Failure.GARBLED:
            self._stay_quiet(QUIET_GAP_S)
