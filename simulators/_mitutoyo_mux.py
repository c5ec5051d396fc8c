"""The device side of `mitutoyo-mux`."""

import re
from collections.abc import Callable, Mapping

BUFFER_BYTES = 64


class MitutoyoMux:
    byte_time_s = 10 / 9600  # 8N1: a start bit, eight data bits and a stop bit

    def __init__(self, channels: Mapping[int, Callable[[], float]]) -> None:
        self._channels = channels

    def request_length(self, received: bytes) -> int:
        """Up to the carriage return; an endless line is cut where the buffer is full."""
        length = received.find(b"\r", 0, BUFFER_BYTES) + 1
        return length or (BUFFER_BYTES if len(received) >= BUFFER_BYTES else 0)

    def answer(self, request: bytes) -> bytes:
        if not re.fullmatch(rb"[1-9]\r", request):
            return b"912\r"
        channel = int(request[:1])
        if channel not in self._channels:
            return b"9%d1\r" % channel
        return f"0{channel}A{self._channels[channel]():+z09.3f}\r".encode()
