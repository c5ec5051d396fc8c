"""The Opto-RS cable of Sylvac, Bowers and IBR gauges, which draws its power from DTR and RTS."""

import re
from dataclasses import replace

from drivers._codecs._codec import Codec, Shown, reported, shown, whole
from drivers._errors import Symptom
from drivers._line import Line

_LENGTH = re.compile(rb"(?P<value>[ +-](?=[\d.]{4,12}[^\d.])\d+\.\d+) ?[<=>]?\r")
# Two letters for the maker, such as SY, and the model's number.
_GREETING = rb"(?:SY|(?<![A-Z])[A-Z]{2}\d{2,})"
_OVER_RANGE = (b"OV\r", b"ERR3\r")
_ERRORS = {
    b"ERR0\r": ("a sensor error", None),
    b"ERR1\r": ("a command that it does not know", Symptom.NOT_SERVED),
    b"ERR2\r": ("a parity error", Symptom.PARITY),
}


def _decode(raw: bytes, _channel: int) -> Shown | None:
    if raw in _OVER_RANGE:
        return None
    if raw in _ERRORS:
        raise reported(*_ERRORS[raw])
    return shown(whole(_LENGTH, raw)["value"])


OPTO_RS = Codec(
    Line(4800, 7, "E", 2, rts=False),
    b"\r",
    lambda _: b"?\r",
    _decode,
    skipped=re.compile(rb"(?:%b[ -~]*\r)*" % _GREETING),
    greeting=re.compile(_GREETING),
    button_holds=True,
)
OPTO_RS_SIMPLEX = replace(
    OPTO_RS, line=replace(OPTO_RS.line, rts=True), request=lambda _: b"", pulse_s=0.11
)
