"""What the gauges that speak text have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from simulators._faults._faults import Fault

MM_PER_INCH = 25.4
HELD_ABOVE_MM = 0.037  # how far a held maximum or the like lies from the live value


@dataclass(frozen=True)
class Reading:
    mm: float
    inch: bool = False
    at_stop: bool = False  # the gap is beyond the plunger's range
    fault: Fault | None = None  # an error code or a marker is to be sent
    variant: int = 0  # which of them

    def number(self, width: int, decimals: int, *, held: bool = False) -> str:
        """With a sign and leading zeros. Inches have five decimals."""
        mm = self.mm + HELD_ABOVE_MM if held else self.mm
        value, decimals = (mm / MM_PER_INCH, 5) if self.inch else (mm, decimals)
        return f"{value:+z0{width}.{decimals}f}"

    def padded(self, width: int, decimals: int, *, held: bool = False) -> str:
        """With a sign and leading spaces."""
        number = self.number(1, decimals, held=held)
        return number[0] + number[1:].rjust(width - 1)

    def pick(self, *options: str) -> str:
        return options[self.variant % len(options)]


Read = Callable[[int], Reading | None]  # by channel; None where no indicator is connected


class Gauge(ABC):
    """A protocol's device side. It keeps no state."""

    byte_time_s: ClassVar[float] = 10 / 9600  # 8N1 is ten bits a byte, 7E2 eleven
    request_end: ClassVar[bytes] = b"\r"
    channels: ClassVar[int] = 1
    faults: ClassVar[tuple[Fault, ...]] = (Fault.ERROR_CODE, Fault.MARKER)

    @abstractmethod
    def answer(self, request: str, read: Read) -> str:
        """The reply, or nothing."""

    def unasked(self, reply: bytes) -> bytes:
        """The same reading, as the gauge's own button would send it."""
        return reply
