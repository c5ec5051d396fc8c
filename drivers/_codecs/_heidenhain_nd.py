"""Heidenhain's ND 281 B display unit."""

import re

from drivers._codecs._codec import Codec, Shown, held, reported, shown, whole
from drivers._line import Line

_REPLY = re.compile(
    rb'(?P<value>[ +-][ \d.]{9}\d) (?P<unit>[ "?])[ <=>?](?P<series>[ ASGD])\r\n+',
)
_HELD = {b"S": "minimum", b"G": "maximum", b"D": "difference"}


def _decode(raw: bytes, _channel: int) -> Shown:
    match = whole(_REPLY, raw)
    if match["unit"] == b"?":
        raise reported("a fault")
    if match["series"] in _HELD:
        raise held(_HELD[match["series"]])
    return shown(match["value"], "inch" if match["unit"] == b'"' else "mm")


# The blank lines that it adds to one reply may arrive before the next.
HEIDENHAIN_ND = Codec(
    Line(9600, 7, "E", 2), b"\r\n", lambda _: b"\x02", _decode, skipped=re.compile(rb"\n*")
)
