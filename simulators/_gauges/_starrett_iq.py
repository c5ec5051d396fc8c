"""The device side of `starrett-iq`."""

from simulators._gauges._gauge import Gauge, Read


class StarrettIq(Gauge):
    faults = ()

    def answer(self, request: str, read: Read) -> str:
        if request != "R\r" or (reading := read(1)) is None:
            return ""
        return f"{reading.padded(9, 3)}, {'IN' if reading.inch else 'MM'}\r\n"
