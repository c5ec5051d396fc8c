"""A made-up gauge, for trying the `custom` protocol: `D:+0012345:M` is 1.2345 mm."""

from simulators._faults._faults import Fault
from simulators._gauges._gauge import Gauge, Read

REQUEST, TERMINATOR = "D?\r\n", "\r\n"


def custom_settings(inch: bool) -> dict[str, str | float]:
    return {
        "request": REQUEST,
        "pattern": r"D:(?P<value>[+-]\d{7}):" + ("I" if inch else "M"),
        "terminator": TERMINATOR,
        "scale": 0.00001 if inch else 0.0001,
    }


class Custom(Gauge):
    request_end = b"\n"

    def answer(self, request: str, read: Read) -> str:
        reading = read(1) if request == REQUEST else None
        if reading is None:
            return f"E:01{TERMINATOR}"
        if reading.fault is Fault.ERROR_CODE:
            return f"E:{reading.pick('02', '17')}{TERMINATOR}"
        held = reading.fault is Fault.MARKER
        counts = reading.number(9, 4, held=held).replace(".", "")
        return f"{'H' if held else 'D'}:{counts}:{'I' if reading.inch else 'M'}{TERMINATOR}"
