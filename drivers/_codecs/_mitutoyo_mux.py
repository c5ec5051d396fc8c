"""Mitutoyo's MUX-10 and the input tools that speak like it."""

import re
from decimal import Decimal

from drivers._codecs._codec import Codec, Line, garbled
from drivers._errors import DeviceError, Failure

# The point floats in a field of eight characters; the width is what shows a lost digit.
_LENGTH = re.compile(rb"\x00?0(?P<channel>\d)A(?P<value>[+-](?=.{8}\r)\d+\.\d+)\r")
_ERROR = re.compile(rb"\x00?9(?P<channel>\d)(?P<code>\d)\r")
_CAUSES = {
    b"1": "no data from the gauge, which may be off or unplugged",
    b"2": "a format error",
    b"9": "a system error",
}


def _request(channel: int) -> bytes:
    return b"%d\r" % channel


def _decode(raw: bytes, channel: int) -> Decimal:
    match = _LENGTH.fullmatch(raw) or _ERROR.fullmatch(raw)
    if match is None:
        raise garbled("something that is not one reading", raw)
    if int(match["channel"]) != channel:
        raise garbled(f"an answer that is not for channel {channel}", raw)
    if match.re is _ERROR:
        cause = _CAUSES.get(match["code"], f"error {int(match['code'])}")
        raise DeviceError(Failure.REPORTED, f"channel {channel} reports {cause}")
    return Decimal(match["value"].decode("ascii"))


MITUTOYO_MUX = Codec(Line(baud=9600), terminator=b"\r", request=_request, decode=_decode)
