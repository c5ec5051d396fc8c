"""The register map of the `alternative` frame, which differs from `reference` in every respect."""

import struct
from collections.abc import Sequence

from simulators._frames._controller import Response, Status, Trip
from simulators._frames._machine import State
from simulators._frames._unit import Command, CommandCode, Frame
from simulators._wires._modbus import Table, float32, int32

VERBS = {0x11: CommandCode.LOAD, 0x22: CommandCode.RELEASE, 0x33: CommandCode.RESET}
ANSWERS = {Response.ACCEPTED: 1, Response.BUSY: 2, Response.UNSAFE: 3, Response.OUT_OF_RANGE: 4}
STATES = {
    State.OPEN: 10,
    State.APPROACHING: 20,
    State.BUILDING: 30,
    State.HOLDING: 40,
    State.RELEASING: 50,
    State.FAULT: 99,
}
FAULTS = {
    None: 0,
    Trip.WATCHDOG: 101,
    Trip.GUARD: 102,
    Trip.EMERGENCY_STOP: 103,
    Trip.OVERLOAD: 104,
    Trip.NO_CONTACT: 105,
    Trip.DRIVE: 106,
}


class AlternativeFrame(Frame):
    first_written = 1024
    at_start = (0,) * 17
    status_table = Table.INPUT
    first_status = 8192

    def decode(self, written: Sequence[int]) -> Command:
        verb, low, high, speed_mm_min, watchdog, sequence = written[:6]
        (load_kn,) = struct.unpack(">f", struct.pack(">HH", high, low))
        return Command(sequence, VERBS.get(verb), load_kn * 1000, speed_mm_min / 60, watchdog / 100)

    def encode(self, status: Status) -> Sequence[int]:
        return [
            STATES[status.state],
            FAULTS[status.fault],
            (not status.guard_closed) << 4 | (not status.emergency_stop) << 7,
            status.sequence,
            ANSWERS[status.answer],
            *reversed(float32(-status.force_n / 1000)),
            *reversed(int32(-status.position_mm * 10_000)),
            min(round(status.top_speed_mm_s * 60), 0xFFFF),
            *reversed(float32(-status.peak_n / 1000)),
            *reversed(int32(status.clock_ms)),
            status.presses & 0xFFFF,
            min(round(status.rated_load_n / 100), 0xFFFF),
        ]
