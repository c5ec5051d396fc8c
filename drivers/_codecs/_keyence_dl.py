"""Keyence GT2 amplifiers behind a DL-RS1A. The channel counts amplifiers from 1."""

import re

from drivers._codecs._codec import Codec, Shown, reported, shown, whole
from drivers._errors import Symptom
from drivers._line import Line

_VALUES = re.compile(rb"M0(?P<values>(?:,[+-](?=[\dE.]{8}[,\r])(?:\d+\.\d+|E+\.E+))+)\r\n")
_ERROR = re.compile(rb"ER,M0,(?P<code>\d\d)\r\n")
_OVER_RANGE = (b"+999.9999", b"-999.9999")
_NO_VALUE = b"-999.9998"


def _decode(raw: bytes, channel: int) -> Shown | None:
    error = _ERROR.fullmatch(raw)
    if error:
        raise reported(f"error {error['code'].decode()}")
    values = whole(_VALUES, raw)["values"].split(b",")
    if channel >= len(values):
        raise reported(f"no amplifier {channel}", Symptom.NO_SUCH_CHANNEL)
    value = values[channel]
    if b"E" in value:
        raise reported(f"that amplifier {channel} has a fault")
    if value == _NO_VALUE:
        raise reported(f"that amplifier {channel} has no value")
    return None if value in _OVER_RANGE else shown(value)


KEYENCE_DL = Codec(
    Line(9600),
    b"\r\n",
    lambda _: b"M0\r\n",
    _decode,
    channels=range(1, 16),
    skipped=re.compile(rb"(?:DR,[ -~]*\r\n)*"),
)
