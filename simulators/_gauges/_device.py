"""A gauge on the bench: its protocol, its readings and its faults."""

from functools import partial
from random import Random

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._faults._indicator_replies import IndicatorFaults
from simulators._gauges._gauge import Gauge, Reading
from simulators._wires._line import Reply

BUFFER_BYTES = 64


class GaugeDevice:
    def __init__(self, bench: Bench, gauge: Gauge, inch: bool) -> None:
        self._bench, self._gauge, self._inch = bench, gauge, inch
        self._wire_faults = IndicatorFaults(bench, gauge.unasked)
        self._random = Random(f"gauge {bench.seed}")
        self.byte_time_s = gauge.byte_time_s

    def request_length(self, received: bytes) -> int:
        """An endless line is cut where the buffer is full."""
        length = received.find(self._gauge.request_end, 0, BUFFER_BYTES) + 1
        return length or (BUFFER_BYTES if len(received) >= BUFFER_BYTES else 0)

    def answer(self, request: bytes) -> Reply:
        with self._bench.now():
            if self._bench.take(Fault.UNPLUGGED):
                raise ConnectionAbortedError("The cable is pulled.")
            return self._wire_faults.deliver(lambda: self._reply(request))

    def _reply(self, request: bytes) -> bytes:
        inch = self._inch != self._bench.take(Fault.UNIT_SWITCH)
        fault = next(filter(self._bench.take, self._gauge.faults), None)
        read = partial(self._read, inch, fault)
        return self._gauge.answer(request.decode("latin-1"), read).encode("latin-1")

    def _read(self, inch: bool, fault: Fault | None, channel: int) -> Reading | None:
        if channel not in self._bench.indicators:
            return None
        mm = self._bench.read_mm(channel, decimals=6)
        at_stop = self._bench.indicators[channel].at_stop
        return Reading(mm, inch, at_stop, fault, self._random.randrange(60))
