"""Mahr's Millimar C 1202. The channel is the feature's number."""

import re

from drivers._codecs._codec import Codec, Shown, Unit, reported, require_channel, shown, whole
from drivers._errors import DeviceError, Failure
from drivers._line import Line

_LENGTH = re.compile(
    rb"(?P<channel>\d) (?P<value>[+-]\d+(?:\.\d+)?) (?P<unit>mm|um|inch|deg|rad|dms)"
    rb"(?: ?[<=>]){0,2}\r"
)
_ERROR = re.compile(rb"(?:\d )?ERR(?P<code>\d)(?: [a-z]+)?\r")
_UNITS: dict[bytes, Unit] = {b"mm": "mm", b"um": "um", b"inch": "inch"}


def _decode(raw: bytes, channel: int) -> Shown:
    error = _ERROR.fullmatch(raw)
    if error:
        raise reported(f"error {int(error['code'])} in place of a value")
    match = whole(_LENGTH, raw)
    require_channel(match["channel"], channel, raw)
    if match["unit"] not in _UNITS:
        raise DeviceError(Failure.UNIT_CHANGED, "the indicator shows an angle")
    return shown(match["value"], _UNITS[match["unit"]])


MAHR_C1202 = Codec(
    Line(9600, 7, "E", 2), b"\r", lambda channel: b"M%d?\r" % channel, _decode, channels=range(1, 4)
)
