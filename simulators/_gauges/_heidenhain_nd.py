"""The device side of `heidenhain-nd`."""

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class HeidenhainNd(Gauge):
    byte_time_s = 11 / 9600
    request_end = b"\x02"

    def answer(self, request: str, read: Read) -> str:
        if not request.endswith("\x02") or (reading := read(1)) is None:
            return ""
        held = reading.fault is Fault.MARKER
        unit = "?" if reading.fault is Fault.ERROR_CODE else '"' if reading.inch else " "
        series = reading.pick("S", "G", "D") if held else "A"
        return f"{reading.padded(11, 3, held=held)} {unit}={series}\r\n"
