from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class HeidenhainNd(Gauge):
    byte_time_s = 11 / 9600
    request_end = b"\x02"

    def answer(self, request: str, read: Read) -> str:
        reading = read(1) if request.endswith("\x02") else None
        if reading is None:
            return ""
        held = reading.fault is Fault.MARKER
        unit = '"' if reading.inch else " "
        if reading.fault is Fault.ERROR_CODE:
            unit = "?"
        series = reading.pick("S", "G", "D") if held else "A"
        return f"{reading.padded(11, 3, held=held)} {unit}={series}\r\n"
