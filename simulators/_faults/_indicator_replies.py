"""Applies the active faults to an indicator's reply, whatever the protocol."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise
from random import Random

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._wires._line import Reply

DIGITS = b"0123456789"
PAUSE_S = 0.005  # long enough for the receiver to see two bursts as two
ENDLESS_BURSTS, ENDLESS_BYTES = 16, 32


class IndicatorFaults:
    def __init__(self, bench: Bench, unasked: Callable[[bytes], bytes] = bytes) -> None:
        self._bench, self._unasked = bench, unasked
        self._random = Random(f"indicator's wire {bench.seed}")
        self._earlier: deque[bytes] = deque(maxlen=64)
        self._garbled = b""
        self._streams = 0

    def deliver(self, produce: Callable[[], bytes]) -> Reply:
        take = self._bench.take
        if take(Fault.SILENCE):
            return Reply()
        if take(Fault.ENDLESS):
            self._streams += 1
            return Reply(self._stream_digits(self._streams), in_background=True)
        data = produce()
        if not data:
            return Reply()
        if take(Fault.GIBBERISH):  # as a gauge sends while it starts: no value, but a line's end
            return Reply([(0.0, b"\x00" + data[len(data.rstrip(b"\r\n")) :])])
        bursts = self._spoil(data)
        if take(Fault.LATE):
            return Reply([(self._bench.late_s, bursts[0][1]), *bursts[1:]], in_background=True)
        return Reply(bursts)

    def _spoil(self, data: bytes) -> list[tuple[float, bytes]]:
        take = self._bench.take
        self._earlier.append(data)
        frames = [self._garble(data) if take(Fault.GARBLED) else data]
        if take(Fault.DOUBLED):
            frames *= 2
        if take(Fault.UNASKED):
            frames.insert(self._random.choice([0, len(frames)]), self._unasked(self._earlier[0]))
        if take(Fault.SPLIT):
            frames = [part for frame in frames for part in self._split(frame)]
        elif len(frames) > 1 and self._random.random() < 0.5:
            frames = [b"".join(frames)]
        return [(PAUSE_S if place else 0.0, frame) for place, frame in enumerate(frames)]

    def _split(self, data: bytes) -> list[bytes]:
        cuts = sorted(self._random.sample(range(1, len(data)), min(2, len(data) - 1)))
        return [data[start:end] for start, end in pairwise([0, *cuts, len(data)])]

    def _garble(self, data: bytes) -> bytes:
        garbled = data
        while garbled in (data, self._garbled):  # it must differ from the last damage too
            garbled = self._damage(data)
        self._garbled = garbled
        return garbled

    def _damage(self, data: bytes) -> bytes:
        random = self._random
        anywhere = random.randrange(len(data))
        digit = random.choice([at for at, byte in enumerate(data) if byte in DIGITS] or [anywhere])
        at, instead = random.choice(
            [
                (digit, bytes([random.choice(DIGITS)])),
                (digit, b""),
                (anywhere, bytes([data[anywhere] ^ 1 << random.randrange(8)])),
                (anywhere, random.randbytes(1)),
                (anywhere, bytes([random.randrange(256), data[anywhere]])),
            ]
        )
        return data[:at] + instead + data[at + 1 :]

    def _stream_digits(self, number: int) -> Iterator[tuple[float, bytes]]:
        """Digits with no end of line, until healed or until the next request takes over."""
        limited = not self._bench.lasting(Fault.ENDLESS)
        left = ENDLESS_BURSTS
        while number == self._streams and (left if limited else self._bench.lasting(Fault.ENDLESS)):
            left -= 1
            yield 0.001, bytes(self._random.choices(DIGITS, k=ENDLESS_BYTES))
