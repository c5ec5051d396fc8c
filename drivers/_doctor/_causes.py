"""The likely cause of a failure at commissioning, and its remedy."""

import json
from collections.abc import Mapping

from drivers._errors import DeviceError, Failure, Symptom


def term(text: str) -> str:
    """Marks a text for the station's translations."""
    return text


# What the device showed, and the likely cause if something is wrong.
Finding = tuple[str, str | None]
BROADCAST = term(
    "Unit id 0 is a broadcast behind a gateway, and no unit answers it. "
    "Set unit_id to the device's own address."
)
OTHER_FRAMES = term(
    "Frames arrive, but none fits the pattern. "
    "If one came from this gauge, check its unit, the pattern and the baud rate."
)
NO_HEARTBEAT = term(
    "The frame last let go for want of a heartbeat. Unless the station or its cable failed under "
    "load, the heartbeat's address in the profile is wrong. Check it, then press Reset."
)
REGISTER_MAP = term(
    "Wrong register map: the device does not hold what the profile describes. "
    "Check the profile's table, addresses (they count from zero), types and codes."
)
CLOCK_STILL = term(
    "The controller's clock stands still, so its data is stale. "
    "Put the PLC in RUN, and check that its program updates the clock register."
)
WRONG_UNIT = term(
    "Wrong unit: the gauge does not show what the settings say. "
    "Switch it between mm and inch, or correct unit and decimals."
)
SWAPPED = term(
    "This adapter and another may have swapped their names, as they do at a boot. Swap the ports "
    "in the settings, or better, choose each by its lasting name from the list."
)
_BY_SYMPTOM = {
    Symptom.NO_PORT: term(
        "There is no such port. Plug the adapter in, or name one of the listed ports."
    ),
    Symptom.PORT_BUSY: term(
        "The port is busy. Close the program that has it open, which may be a running station."
    ),
    Symptom.NO_PERMISSION: term(
        "This user has no permission to open the port. "
        "On Linux, add the user to the port's group (often dialout) and sign in again."
    ),
    Symptom.CONNECTION_REFUSED: term(
        "The connection was refused. Check the address and port number, "
        "and that the device's server is on and has a connection free."
    ),
    Symptom.HUNG_UP: term(
        "The other end hung up. Check the port number and the protocol, "
        "and that no other program holds the device's only connection."
    ),
    Symptom.PARITY: term(
        "Wrong parity, or else a wrong baud rate. "
        "Set data_bits, parity and stop_bits as on the gauge; many use 7, E and 2."
    ),
    Symptom.CHECKSUM: term(
        "Replies arrive damaged: a wrong parity or baud rate, or two devices with one address. "
        "Match the line settings, and check the line's termination."
    ),
    Symptom.ECHO: term("The RS-485 adapter echoes what is sent. Set handle_local_echo = true."),
    Symptom.NO_ECHO: term("The RS-485 adapter does not echo. Set handle_local_echo = false."),
    Symptom.NO_SUCH_UNIT: term(
        "Wrong unit id, or the device behind the gateway is off. Check unit_id and its wiring."
    ),
    Symptom.OTHER_UNIT: term("Wrong unit id: the reply bears another. Set unit_id to that one."),
    Symptom.NO_SUCH_REGISTER: REGISTER_MAP,
    Symptom.NO_SUCH_CHANNEL: term(
        "The gauge has no such channel. Correct channel in the settings."
    ),
    Symptom.NOT_SERVED: term(
        "The device hears the request and turns it down. "
        "Check the protocol, that it has finished starting, and that nothing else is asking it."
    ),
    Symptom.NO_LINE_CONTROL: term(
        "The device server does not confirm DTR and RTS. Add ?ign_set_control to the port."
    ),
    Symptom.HELD: term("The gauge is in a peak or hold mode. Switch it to its normal display."),
}
_BY_FAILURE = {
    Failure.UNREACHABLE: term(
        "The port cannot be used. Check its name, the cable and the network."
    ),
    Failure.SILENT: term(
        "The device is silent. Check its power, the cable, the baud rate and parity, "
        "and that its menu is not open."
    ),
    Failure.GARBLED: term(
        "The replies do not fit the settings. Check the protocol, channel and baud rate, "
        "and turn off any continuous output."
    ),
    Failure.UNIT_CHANGED: WRONG_UNIT,
}
# The causes that are given when a port leads to another device than the settings say.
NO_FITTING_REPLY = {
    _BY_FAILURE[Failure.SILENT],
    _BY_FAILURE[Failure.GARBLED],
    _BY_SYMPTOM[Symptom.PARITY],
    _BY_SYMPTOM[Symptom.CHECKSUM],
}
_OWN_FAULT = term(
    "The device answers, but has a fault of its own. Check its probe and its display."
)


def cause_of(error: DeviceError) -> str:
    if error.symptom:
        return _BY_SYMPTOM[error.symptom]
    return _BY_FAILURE.get(error.failure, _OWN_FAULT)


def wrong_unit_id(configured: int, answering: int) -> str:
    return (
        f"Wrong unit id: {configured} does not answer, but {answering} does. "
        f"If that is this device, set unit_id = {answering}."
    )


def wrong_framing(name: str, keys: Mapping[str, object]) -> str:
    lines = ", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
    return f"Wrong framing: the device answers Modbus {name}. Set {lines}."


def overlap(one: str, other: str) -> str:
    return f"A wrong address: {one} and {other} overlap in the profile. Correct one of them."


def not_there(role: str, error: DeviceError) -> str:
    return f"Wrong {role} address: {error.detail}. Correct it in the profile."
