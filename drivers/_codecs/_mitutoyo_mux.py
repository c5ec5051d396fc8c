"""Mitutoyo's MUX-10 and the input tools that speak like it."""

import re

from drivers._codecs._codec import Codec, Shown, require_channel, shown, whole
from drivers._errors import DeviceError, Failure
from drivers._line import Line

_LENGTH = re.compile(rb"\x00?0(?P<channel>\d)A(?P<value>[+-](?=.{5,12}\r)\d+\.\d+)\r")
_ERROR = re.compile(rb"\x00?9(?P<channel>\d)(?P<code>\d)\r")
_CAUSES = {
    b"1": "no data from the gauge, which may be off or unplugged",
    b"2": "a format error",
    b"9": "a system error",
}


def _decode(raw: bytes, channel: int) -> Shown:
    match = _ERROR.fullmatch(raw) or whole(_LENGTH, raw)
    require_channel(match["channel"], channel, raw)
    if match.re is _ERROR:
        cause = _CAUSES.get(match["code"], f"error {int(match['code'])}")
        raise DeviceError(Failure.REPORTED, f"channel {channel} reports {cause}")
    return shown(match["value"])


MITUTOYO_MUX = Codec(
    Line(9600), b"\r", lambda channel: b"%d\r" % channel, _decode, channels=range(1, 10)
)
