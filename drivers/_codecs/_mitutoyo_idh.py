"""Mitutoyo's ID-H on its own RS-232 port. The channel is the gauge's id."""

import re

from drivers._codecs._codec import Codec, Shown, held, require_channel, shown, whole
from drivers._line import Line

_REPLY = re.compile(rb"G(?P<mode>[NXMW])(?P<id>\d\d),(?P<value>[+-](?=.{5,12}\r)\d+\.\d+)\r\n")
_HELD = {b"X": "maximum", b"M": "minimum", b"W": "run-out"}


def _decode(raw: bytes, channel: int) -> Shown:
    match = whole(_REPLY, raw)
    require_channel(match["id"], channel, raw)
    if match["mode"] in _HELD:
        raise held(_HELD[match["mode"]])
    return shown(match["value"])


MITUTOYO_IDH = Codec(
    Line(9600, 7, "E", 2),
    b"\r\n",
    lambda channel: b"GA%02d\r\n" % channel,
    _decode,
    channels=range(100),
    skipped=re.compile(rb"(?:CH\d\d\r\n)*"),
)
