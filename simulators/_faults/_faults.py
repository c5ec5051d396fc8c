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
    SPLIT = "split"  # a reply comes in three parts
    GARBLED = "garbled"  # one byte is changed, lost or added; the reading may still be well formed
    GIBBERISH = "gibberish"  # a zero byte and the end of the line, as from a gauge that is starting
    LATE = "late"  # later replies overtake it
    DOUBLED = "doubled"
    UNASKED = "unasked"  # an older reading comes just before or after the reply
    ERROR_CODE = "error-code"
    MARKER = "marker"  # a held value, a tolerance mark, an angle or a stray byte
    UNIT_SWITCH = "unit-switch"  # inches for millimetres, or the reverse
    FROZEN = "frozen"
    REVERSED = "reversed"
    UNPLUGGED = "unplugged"
    ENDLESS = "endless"  # digits with no end of line

    LOST_REQUEST = "lost-request"  # it is not carried out
    LOST_REPLY = "lost-reply"  # the request is carried out
    LATE_REPLY = "late-reply"
    SHORT_REPLY = "short-reply"  # broken off, or with a register too few
    EXCEPTION_REPLY = "exception-reply"
    LOST_ACKNOWLEDGEMENT = "lost-acknowledgement"  # only the replies to commands are lost
    CUT_CONNECTION = "cut-connection"
    RESTART = "restart"  # it unloads, and its sequence number, clock and presses return to 0
    STALE_REGISTERS = "stale-registers"  # the status stands still while the frame moves on
    GUARD = "guard"
    EMERGENCY_STOP = "emergency-stop"
    OVERLOAD = "overload"
    SAGGING = "sagging"  # the held force leaks away by a fifth
    TOO_FAST = "too-fast"  # three times the approach speed
    NO_CONTACT = "no-contact"
    DRIVE = "drive"

    SILENT_THERMOMETER = "silent-thermometer"
    OPEN_SENSOR = "open-sensor"  # the part's channel

    BROKEN_CELL = "broken-cell"  # no force, with a status bit if it has one
    FROZEN_CELL = "frozen-cell"
    SILENT_CELL = "silent-cell"

    SILENT_MODULE = "silent-module"
    DEAF_MODULE = "deaf-module"  # writes are acknowledged, and not carried out
    MODULE_RESET = "module-reset"  # outputs off, and factory settings

    STUCK_VALVE = "stuck-valve"
    WELDED_RELAY = "welded-relay"  # the contact stays closed once it closes
    LEAKING_CYLINDER = "leaking-cylinder"  # a tenth of the force is lost each second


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
