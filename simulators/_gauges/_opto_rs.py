"""The device side of `opto-rs`, on a duplex cable."""

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read


class OptoRs(Gauge):
    byte_time_s = 11 / 4800

    def answer(self, request: str, read: Read) -> str:
        reading = read(1) if request == "?\r" else None
        if reading is None:
            return "ERR1\r"
        number = reading.number(8, 3)
        if reading.fault is Fault.ERROR_CODE:
            return reading.pick("ERR0\r", "ERR1\r", "ERR2\r", "ERR3\r")
        if reading.fault is Fault.MARKER:
            judged = [] if reading.at_stop else [f"{number.replace('+', ' ')}{m}\r" for m in "<=>"]
            return reading.pick("OV\r", "SY233.1.2\r", *judged)
        return "OV\r" if reading.at_stop else f"{number}\r"
