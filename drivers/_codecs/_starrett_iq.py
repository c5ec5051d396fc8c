"""Starrett's IQ indicators, and CDI's."""

import re

from drivers._codecs._codec import Codec, Shown, shown, whole
from drivers._line import Line

_REPLY = re.compile(rb"(?P<value>[ +-][ \d.]{8}), (?P<unit>MM|IN)\r\n")


def _decode(raw: bytes, _channel: int) -> Shown:
    match = whole(_REPLY, raw)
    return shown(match["value"], "mm" if match["unit"] == b"MM" else "inch")


STARRETT_IQ = Codec(Line(9600), b"\r\n", lambda _: b"R\r", _decode)
