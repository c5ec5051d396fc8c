import re

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class MitutoyoMux(Gauge):
    channels = 9

    def answer(self, request: str, read: Read) -> str:
        if not re.fullmatch(r"[1-9]\r", request):
            return "912\r"
        channel = int(request[0])
        reading = read(channel)
        if reading is None:
            return f"9{channel}1\r"
        if reading.fault is Fault.ERROR_CODE:
            return reading.pick("", "\0") + f"9{channel}{reading.pick('1', '2', '9')}\r"
        stray = "\0" if reading.fault is Fault.MARKER else ""
        return f"{stray}0{channel}A{reading.number(9, 3)}\r"
