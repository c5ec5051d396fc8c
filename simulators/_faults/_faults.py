"""What can go wrong, and when."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Moment(StrEnum):
    """The next arrival of a command, or the next beginning of a phase."""

    NOW = "now"
    LOAD_COMMAND = "load-command"
    APPROACHING = "approaching"
    BUILDING = "building"
    HOLDING = "holding"
    RELEASE_COMMAND = "release-command"
    RELEASING = "releasing"


class Fault(StrEnum):
    SILENCE = "silence"
    SPLIT = "split"
    GARBLED = "garbled"
    GIBBERISH = "gibberish"
    LATE = "late"
    DOUBLED = "doubled"
    UNASKED = "unasked"
    ERROR_CODE = "error-code"
    MARKER = "marker"
    UNIT_SWITCH = "unit-switch"
    FROZEN = "frozen"
    REVERSED = "reversed"
    UNPLUGGED = "unplugged"
    ENDLESS = "endless"

    LOST_REQUEST = "lost-request"
    LOST_REPLY = "lost-reply"
    LATE_REPLY = "late-reply"
    SHORT_REPLY = "short-reply"
    EXCEPTION_REPLY = "exception-reply"
    LOST_ACKNOWLEDGEMENT = "lost-acknowledgement"
    CUT_CONNECTION = "cut-connection"
    RESTART = "restart"
    STALE_REGISTERS = "stale-registers"
    GUARD = "guard"
    EMERGENCY_STOP = "emergency-stop"
    OVERLOAD = "overload"
    SAGGING = "sagging"
    TOO_FAST = "too-fast"
    NO_CONTACT = "no-contact"
    DRIVE = "drive"

    SILENT_THERMOMETER = "silent-thermometer"
    OPEN_SENSOR = "open-sensor"

    BROKEN_CELL = "broken-cell"
    FROZEN_CELL = "frozen-cell"
    SILENT_CELL = "silent-cell"

    SILENT_MODULE = "silent-module"
    DEAF_MODULE = "deaf-module"
    MODULE_RESET = "module-reset"

    STUCK_VALVE = "stuck-valve"
    WELDED_RELAY = "welded-relay"
    LEAKING_CYLINDER = "leaking-cylinder"


def _span(first: Fault, last: Fault) -> tuple[Fault, ...]:
    faults = tuple(Fault)
    return faults[faults.index(first) : faults.index(last) + 1]


INDICATOR_FAULTS = _span(Fault.SILENCE, Fault.ENDLESS)
FRAME_FAULTS = _span(Fault.LOST_REQUEST, Fault.DRIVE)
THERMOMETER_FAULTS = _span(Fault.SILENT_THERMOMETER, Fault.OPEN_SENSOR)
CELL_FAULTS = _span(Fault.BROKEN_CELL, Fault.SILENT_CELL)
MODULE_FAULTS = _span(Fault.SILENT_MODULE, Fault.MODULE_RESET)
VALVE_FAULTS = _span(Fault.STUCK_VALVE, Fault.LEAKING_CYLINDER)


@dataclass
class Injection:
    fault: Fault
    when: Moment
    replies: int | None  # still to be spoilt
    seconds: float | None
    ends_s: float = math.inf

    def __post_init__(self) -> None:
        if any(limit is not None and not limit > 0 for limit in (self.replies, self.seconds)):
            raise ValueError("Give replies and seconds above zero, or leave them out.")
