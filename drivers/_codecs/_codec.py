"""What every indicator protocol provides."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from drivers._errors import DeviceError, Failure

LONGEST_REPLY = 256


@dataclass(frozen=True)
class Line:
    baud: int
    data_bits: int = 8
    parity: str = "N"
    stop_bits: int = 1


@dataclass(frozen=True)
class Codec:
    """`request` and `decode` take a channel; `decode` gives the display, or None if over range."""

    line: Line
    terminator: bytes
    request: Callable[[int], bytes]
    decode: Callable[[bytes, int], Decimal | None]

    def is_complete(self, received: bytes) -> bool:
        if self.terminator in received:
            return True
        if len(received) > LONGEST_REPLY:
            raise garbled("a line without an end", received)
        return False


def garbled(what: str, received: bytes) -> DeviceError:
    detail = f"the indicator sent {what}: {received[:32]!r}"
    if not received.isascii():
        detail += " (bytes with the top bit set suggest a wrong parity or baud rate)"
    return DeviceError(Failure.GARBLED, detail)
