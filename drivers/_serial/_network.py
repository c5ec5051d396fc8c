"""How a TCP connection to a device ends."""

import socket
import struct
import sys
from contextlib import suppress

# Requests keep their order only within a connection, so one timeout does not end it.
SILENCES_TO_GIVE_UP = 3
_NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)


def abort_on_close(link: socket.socket) -> None:
    """Drop unsent data on close, or the OS may deliver an old command after the station exits."""
    with suppress(OSError):
        link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)
