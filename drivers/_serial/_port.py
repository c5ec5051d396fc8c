"""A blocking serial port whose every failure is a DeviceError."""

import errno
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from drivers._errors import DeviceError, Failure, Symptom
from drivers._line import Line
from drivers._ports import is_remote, resolve
from drivers._serial._network import abort_on_close

# One read's timeout. Changing it reconfigures a real port, so a longer wait repeats the read.
_TICK_S = 0.01
_WRITE_TIMEOUT_S = 1.0
_READER_ENDS_S = 0.2
_CHUNK = 4096
_LOST = "was lost"
_SYMPTOMS = {
    errno.ENOENT: Symptom.NO_PORT,
    errno.ENODEV: Symptom.NO_PORT,
    errno.ENXIO: Symptom.NO_PORT,
    errno.EAGAIN: Symptom.PORT_BUSY,
    errno.EBUSY: Symptom.PORT_BUSY,
    errno.EACCES: Symptom.NO_PERMISSION,
    errno.EPERM: Symptom.NO_PERMISSION,
}
# On Windows pyserial keeps only the error's text, and a port in use is "access denied".
_WINDOWS_SYMPTOMS = {"FileNotFoundError": Symptom.NO_PORT, "PermissionError": Symptom.PORT_BUSY}


class SerialPort:
    def __init__(self, name: str, line: Line) -> None:
        self._name = name
        device = resolve(name)
        with self._failing_as("cannot be opened"):
            self._port = _configured(device, line)
            self._port.open()
            try:
                self._tune(line)
            except Exception:
                self.close()
                raise

    def write(self, data: bytes) -> None:
        with self._failing_as(_LOST):
            self._port.write(data)

    def drop_dtr(self, seconds: float) -> None:
        with self._failing_as("cannot switch DTR"):
            self._port.dtr = False
            time.sleep(seconds)
            self._port.dtr = True

    def read(self) -> bytes:
        """Whatever arrives within one tick."""
        with self._failing_as(_LOST):
            first = self._port.read(1)
        return first + self.drain() if first else b""

    def drain(self) -> bytes:
        """Whatever has already arrived."""
        with self._failing_as(_LOST):
            if not self._name.startswith("socket://"):
                return self._port.read(self._port.in_waiting)
            # A socket's in_waiting never counts past one.
            self._port.timeout = 0
            waiting = self._port.read(_CHUNK)
            self._port.timeout = _TICK_S
            return waiting

    def close(self) -> None:
        if self._socket is not None:
            self._hang_up(self._socket)
        with suppress(OSError):
            self._port.close()

    @property
    def _socket(self) -> socket.socket | None:
        return getattr(self._port, "_socket", None)

    def _hang_up(self, link: socket.socket) -> None:
        """Close at once. pyserial would close gracefully, sleep 0.3 s, and leak a reset socket."""
        self._port.is_open = False
        reader = vars(self._port).get("_thread")
        if reader:
            with suppress(OSError):
                link.shutdown(socket.SHUT_RD)
            reader.join(_READER_ENDS_S)
            vars(self._port)["_thread"] = None
        link.close()

    def _tune(self, line: Line) -> None:
        if self._socket is not None:
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            abort_on_close(self._socket)
        elif line.parity != "N":
            _check_parity(self._port)

    @contextmanager
    def _failing_as(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # termios.error is no OSError, and Windows lacks it
            detail = f"{self._name} {what}: {error}"
            hung_up = what == _LOST and is_remote(self._name)
            symptom = Symptom.HUNG_UP if hung_up else _symptom(error)
            raise DeviceError(Failure.UNREACHABLE, detail, symptom) from error


def _configured(device: str, line: Line) -> serial.Serial:
    """Not yet open, so that DTR and RTS are right from the start."""
    port = serial.serial_for_url(
        device,
        do_not_open=True,
        baudrate=line.baud,
        bytesize=line.data_bits,
        parity=line.parity,
        stopbits=line.stop_bits,
        timeout=_TICK_S,
        write_timeout=None if device.startswith("rfc2217://") else _WRITE_TIMEOUT_S,
        exclusive=True,
    )
    port.dtr, port.rts = line.dtr, line.rts
    return port


def _check_parity(port: serial.Serial) -> None:
    """pyserial turns the check off. With it, a damaged byte reads as zero."""
    if sys.platform != "win32":
        import termios

        flags, *rest = termios.tcgetattr(port.fileno())
        checking = flags & ~termios.IGNPAR | termios.INPCK
        termios.tcsetattr(port.fileno(), termios.TCSANOW, [checking, *rest])


def _symptom(error: Exception) -> Symptom | None:
    if isinstance(error.__context__, ConnectionRefusedError):
        return Symptom.CONNECTION_REFUSED
    if "waiting for option 'control'" in str(error):
        return Symptom.NO_LINE_CONTROL
    if isinstance(error, OSError) and error.errno in _SYMPTOMS:
        return _SYMPTOMS[error.errno]
    return next((found for name, found in _WINDOWS_SYMPTOMS.items() if name in str(error)), None)
