"""What to tell the operator when a device fails."""

from drivers import DeviceError, FailedDevice, Failure, FrameFault, Symptom
from station.model import Halt, Message, Outcome, say

OUR_ERROR = say("internal_error.cycle", "The station had an error; see its log. Measure again.")
NOT_ANSWERED = say("not_answered", "No answer came in time. Measure again.")


class HaltError(Exception):
    """Ends a cycle early."""

    def __init__(self, cause: Message, outcome: Outcome = Outcome.INVALID) -> None:
        super().__init__(cause)
        self.halt = Halt(outcome=outcome, cause=cause)


_FRAME_FAULTS = {
    FrameFault.WATCHDOG: say(
        "frame_watchdog", "The frame lost the station and let go. Press Reset."
    ),
    FrameFault.GUARD: say(
        "guard_opened", "The guard was opened during the stroke. Close it and press Reset."
    ),
    FrameFault.EMERGENCY_STOP: say(
        "emergency_stop", "The emergency stop was pressed. Release it and press Reset."
    ),
    FrameFault.OVERLOAD: say(
        "frame_overload.reset", "The frame was overloaded. Set the part aside and press Reset."
    ),
    FrameFault.NO_CONTACT: say(
        "no_contact", "The ram met nothing. Check the tooling and the part, then press Reset."
    ),
    FrameFault.DRIVE: say(
        "frame_drive", "The frame's drive has a fault. Press Reset; call maintenance if it repeats."
    ),
}


def frame_fault(fault: FrameFault) -> Message:
    return _FRAME_FAULTS.get(fault, _FRAME_FAULTS[FrameFault.DRIVE])


def frame_problem(error: DeviceError) -> Message:
    if error.culprit is FailedDevice.LOAD_CELL:
        return say(
            "load_cell_fault",
            "The load cell gives no force ({detail}). The frame may be under load: let go, and "
            "keep clear. Check the cell, its transmitter and their cables.",
            detail=error.detail,
        )
    if error.culprit is FailedDevice.OUTPUT_MODULE:
        return say(
            "valve_module_fault",
            "The valve's output module does not obey ({detail}). The frame may be under load: "
            "keep clear. Check the module's cable and its power.",
            detail=error.detail,
        )
    if error.symptom is Symptom.NO_SUCH_REGISTER:
        return say(
            "frame_reported",
            "The frame has no such register ({detail}). Correct its profile: "
            "addresses count from zero, so a manual's 40001 is 0.",
            detail=error.detail,
        )
    if error.failure is Failure.REFUSED:
        return say(
            "frame_refused",
            "The frame refused the command ({detail}). Check the frame and try again.",
            detail=error.detail,
        )
    if error.failure in (Failure.UNREACHABLE, Failure.SILENT):
        return say(
            "frame_offline.no_answer",
            "The frame does not answer ({detail}). Check its cable and its power.",
            detail=error.detail,
        )
    return say(
        f"frame_{error.failure}",
        "The frame's data cannot be trusted ({detail}). Check its cable and its controller.",
        detail=error.detail,
    )


def signals_problem(error: DeviceError) -> Message:
    return say(
        "signals_fault.disobeys",
        "The output module does not obey ({detail}). Do not trust the lamps. "
        "Check its cable and its power.",
        detail=error.detail,
    )


def indicator_problem(name: str, error: DeviceError) -> Message:
    values = {"name": name, "detail": error.detail}
    match error.failure:
        case Failure.UNREACHABLE | Failure.SILENT:
            return say(
                "indicator_offline.no_answer",
                "The indicator “{name}” does not answer ({detail}). Check its cable and its power.",
                **values,
            )
        case Failure.UNIT_CHANGED:
            return say(
                "indicator_unit",
                "The indicator “{name}” has changed its unit or step ({detail}). Switch it back.",
                **values,
            )
        case Failure.REPORTED if error.symptom is Symptom.NO_SUCH_REGISTER:
            return say(
                "indicator_error.no_register",
                "The indicator “{name}” has no such register ({detail}). Correct its profile: "
                "addresses count from zero, so a manual's 40001 is 0.",
                **values,
            )
        case Failure.REPORTED:
            return say(
                "indicator_error.reported",
                "The indicator “{name}” reports an error ({detail}). Look at its display.",
                **values,
            )
    return say(
        "indicator_garbled",
        "The reply of the indicator “{name}” is unreadable ({detail}). Check its cable.",
        **values,
    )
