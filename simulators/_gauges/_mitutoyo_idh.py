"""The device side of `mitutoyo-idh`, with the id 00."""

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class MitutoyoIdh(Gauge):
    byte_time_s = 11 / 9600
    request_end = b"\n"

    def answer(self, request: str, read: Read) -> str:
        reading = read(1) if request == "GA00\r\n" else None
        if reading is None:
            return ""
        if reading.fault is Fault.ERROR_CODE:
            return "CH00\r\n"  # it has no error codes, but this acknowledgement is no length either
        if reading.fault is Fault.MARKER:
            return f"{reading.pick('GX', 'GM', 'GW')}00,{reading.number(10, 4, held=True)}\r\n"
        return f"GN00,{reading.number(10, 4)}\r\n"
