from simulators._gauges._gauge import Gauge, Read


class StarrettIq(Gauge):
    faults = ()

    def answer(self, request: str, read: Read) -> str:
        reading = read(1) if request == "R\r" else None
        if reading is None:
            return ""
        return f"{reading.padded(9, 3)}, {'IN' if reading.inch else 'MM'}\r\n"
