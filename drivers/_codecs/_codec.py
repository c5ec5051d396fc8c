"""What every indicator protocol provides."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from drivers._errors import DeviceError, Failure, Symptom
from drivers._line import Line

LONGEST_REPLY = 256
Unit = Literal["mm", "um", "inch"]
_NUMBER = re.compile(rb" *(?P<sign>[+-]?) *(?P<digits>\d{1,12}(?:[.,]\d{1,9})?|\.\d{1,9}) *")


@dataclass(frozen=True)
class Shown:
    """The value on the display. `width` counts its characters; `unit` is None if not sent."""

    value: Decimal
    width: int | None
    unit: Unit | None = None

    @property
    def decimals(self) -> int:
        return -int(self.value.as_tuple().exponent)


@dataclass(frozen=True)
class Codec:
    """`request` and `decode` take a channel; `decode` gives the display, or None if over range."""

    line: Line
    terminator: bytes
    request: Callable[[int], bytes]
    decode: Callable[[bytes, int], Shown | None]
    channels: range = range(1, 2)
    # Whole frames that may come before the reply, and are no part of it.
    skipped: re.Pattern[bytes] | None = None
    # What the gauge says when it is switched on.
    greeting: re.Pattern[bytes] | None = None
    # If not 0, the request is a drop of DTR for this long.
    pulse_s: float = 0.0
    # Its button freezes the display until the next request.
    button_holds: bool = False

    def reply_in(self, received: bytes) -> bytes | None:
        """The reply and whatever follows it, or None while more must come."""
        skipped = self.skipped.match(received) if self.skipped else None
        reply = received[skipped.end() :] if skipped else received
        if len(received) > LONGEST_REPLY:
            raise garbled("a line without an end", received)
        return reply if self.terminator in reply else None


def whole(grammar: re.Pattern[bytes], raw: bytes) -> re.Match[bytes]:
    match = grammar.fullmatch(raw)
    if match is None:
        raise garbled("something that is not one reading", raw)
    return match


def shown(field: bytes, unit: Unit | None = None) -> Shown:
    """Parse a signed number that may be padded with spaces."""
    number = whole(_NUMBER, field)
    text = (number["sign"] + number["digits"]).replace(b",", b".").decode("ascii")
    return Shown(Decimal(text), len(field), unit)


def require_channel(stated: bytes, channel: int, raw: bytes) -> None:
    if int(stated) != channel:
        raise garbled(f"an answer that is not for channel {channel}", raw)


def reported(what: str, symptom: Symptom | None = None) -> DeviceError:
    return DeviceError(Failure.REPORTED, f"the indicator reports {what}", symptom)


def held(what: str) -> DeviceError:
    detail = f"the indicator shows a held {what} in place of the live value"
    return DeviceError(Failure.REPORTED, detail, Symptom.HELD)


def garbled(what: str, received: bytes) -> DeviceError:
    detail = f"the indicator sent {what}: {received[:32]!r}"
    if not received.isascii():
        detail += " (bytes with the top bit set suggest a wrong parity or baud rate)"
    elif b"\x00" in received[1:]:
        detail += " (zero bytes stand for bytes with a wrong parity)"
    else:
        return DeviceError(Failure.GARBLED, detail)
    return DeviceError(Failure.GARBLED, detail, Symptom.PARITY)
