import re

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class MahrC1202(Gauge):
    byte_time_s = 11 / 9600
    channels = 3

    def answer(self, request: str, read: Read) -> str:
        if not re.fullmatch(r"M[1-3]\?\r", request):
            return ""
        channel = int(request[1])
        reading = read(channel)
        if reading is None or reading.fault is Fault.ERROR_CODE:
            return f"{channel} ERR6\r"
        if reading.fault is Fault.MARKER:
            return f"{channel} {reading.number(8, 3, held=True)} {reading.pick('deg', 'rad')}\r"
        return f"{channel} {reading.number(8, 3)} {'inch' if reading.inch else 'mm'}\r"
