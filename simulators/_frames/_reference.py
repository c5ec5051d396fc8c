"""The register map of the `reference` frame."""

import struct
from collections.abc import Sequence

from simulators._frames._controller import Response, Status, Trip
from simulators._frames._machine import State
from simulators._frames._unit import Command, CommandCode, Frame
from simulators._wires._modbus import Table, int32

VERBS = {1: CommandCode.LOAD, 2: CommandCode.RELEASE, 3: CommandCode.RESET}
ANSWERS = (Response.ACCEPTED, Response.BUSY, Response.UNSAFE, Response.OUT_OF_RANGE)
STATES = (
    State.OPEN,
    State.APPROACHING,
    State.BUILDING,
    State.HOLDING,
    State.RELEASING,
    State.FAULT,
)
FAULTS = (
    None,
    Trip.WATCHDOG,
    Trip.GUARD,
    Trip.EMERGENCY_STOP,
    Trip.OVERLOAD,
    Trip.NO_CONTACT,
    Trip.DRIVE,
)


class ReferenceFrame(Frame):
    first_written = 0
    at_start = (0, 0, 0, 0, 0, 1000, 0, 0, 0, 0, 0)
    status_table = Table.HOLDING
    first_status = 100

    def decode(self, written: Sequence[int]) -> Command:
        sequence, verb, high, low, speed, watchdog_ms = written[:6]
        (load_n,) = struct.unpack(">i", struct.pack(">HH", high, low))
        return Command(sequence, VERBS.get(verb), load_n, speed / 100, watchdog_ms / 1000)

    def encode(self, status: Status) -> Sequence[int]:
        return [
            status.sequence,
            ANSWERS.index(status.answer),
            STATES.index(status.state),
            status.guard_closed | status.emergency_stop << 1,
            FAULTS.index(status.fault),
            *int32(status.force_n * 10),
            *int32(status.position_mm * 1000),
            min(round(status.top_speed_mm_s * 100), 0xFFFF),
            *int32(status.peak_n * 10),
            status.clock_ms & 0xFFFF,
            status.presses & 0xFFFF,
            *int32(status.rated_load_n),
        ]
