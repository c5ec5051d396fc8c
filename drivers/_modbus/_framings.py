"""The two ways to frame Modbus on a serial line. No I/O."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from drivers._modbus._pdu import Request, rtu_content, rtu_size

_ASCII_FRAME = re.compile(rb":((?:[0-9A-Fa-f]{2}){4,})\r\n")


@dataclass(frozen=True)
class Framing:
    checksum: str
    frame: Callable[[Request], bytes]
    # The length of the first frame in these bytes, or None until all of it has come.
    size: Callable[[bytes], int | None]
    # The unit id and the payload of a frame, unless it is damaged.
    content: Callable[[bytes], bytes | None]
    # A read's request, reply and both gaps, without the registers.
    characters_of_overhead: int
    characters_per_register: int

    def characters_of_a_read(self, registers: int) -> int:
        return self.characters_of_overhead + self.characters_per_register * registers


def _ascii_size(received: bytes) -> int | None:
    return received.index(b"\n") + 1 if b"\n" in received else None


def _ascii_content(frame: bytes) -> bytes | None:
    match = _ASCII_FRAME.fullmatch(frame)
    if match is None:
        return None
    data = bytes.fromhex(match[1].decode())
    return data[:-1] if sum(data) % 256 == 0 else None


FRAMINGS: Mapping[str, Framing] = {
    "rtu": Framing("CRC", Request.for_rtu, rtu_size, rtu_content, 20, 2),
    "ascii": Framing("LRC", Request.for_ascii, _ascii_size, _ascii_content, 35, 4),
}
