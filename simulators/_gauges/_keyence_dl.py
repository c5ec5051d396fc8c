from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read, Reading


class KeyenceDl(Gauge):
    request_end = b"\n"
    channels = 15

    def answer(self, request: str, read: Read) -> str:
        if request != "M0\r\n":
            return f"ER,{request.strip()[:2]},00\r\n"
        readings = [read(channel) for channel in range(1, self.channels + 1)]
        if any(reading and reading.fault is Fault.ERROR_CODE for reading in readings):
            return "ER,M0,02\r\n"
        while readings and readings[-1] is None:
            readings.pop()
        return f"M0,{','.join(map(_field, readings))}\r\n"

    def unasked(self, reply: bytes) -> bytes:
        return reply.replace(b"M0,", b"DR,", 1) if reply.startswith(b"M0,") else reply


def _field(reading: Reading | None) -> str:
    if reading is None:
        return "+EEE.EEEE"
    if reading.fault is Fault.MARKER:
        return reading.pick("+EEE.EEEE", "+999.9999", "-999.9999", "-999.9998")
    return "+999.9999" if reading.at_stop else reading.number(9, 4)
