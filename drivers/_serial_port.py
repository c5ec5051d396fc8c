"""A blocking serial port whose every failure is a DeviceError."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from drivers._codecs import Line
from drivers._errors import DeviceError, Failure

# Changing a timeout reconfigures a real port, so longer waits are made of these.
_TICK_S = 0.01
_WRITE_TIMEOUT_S = 1.0
_CHUNK = 4096


class SerialPort:
    def __init__(self, name: str, line: Line) -> None:
        self._name = name
        with self._failing_as("cannot be opened"):
            self._port = serial.serial_for_url(
                name,
                baudrate=line.baud,
                bytesize=line.data_bits,
                parity=line.parity,
                stopbits=line.stop_bits,
                timeout=_TICK_S,
                write_timeout=_WRITE_TIMEOUT_S,
                exclusive=True,
            )

    def write(self, data: bytes) -> None:
        with self._failing_as("was lost"):
            self._port.write(data)

    def read(self) -> bytes:
        """Whatever arrives within one tick."""
        with self._failing_as("was lost"):
            first = self._port.read(1)
        return first + self.drain() if first else b""

    def drain(self) -> bytes:
        """Whatever has already arrived."""
        with self._failing_as("was lost"):
            if not self._name.startswith("socket://"):
                return self._port.read(self._port.in_waiting)
            # A socket's in_waiting never counts past one.
            self._port.timeout = 0
            waiting = self._port.read(_CHUNK)
            self._port.timeout = _TICK_S
            return waiting

    def close(self) -> None:
        # pyserial leaves a socket open if its peer has reset it.
        for resource in (self._port, getattr(self._port, "_socket", None)):
            if resource is not None:
                with suppress(OSError):
                    resource.close()

    @contextmanager
    def _failing_as(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # termios.error is no OSError, and Windows lacks it
            raise DeviceError(Failure.UNREACHABLE, f"{self._name} {what}: {error}") from error
