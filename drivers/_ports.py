"""The names of ports, and the ports that this PC has."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from serial.tools.list_ports import comports

from drivers._errors import DeviceError, Failure, Symptom

_USB = "usb:"
# Linux names an adapter here by the socket that it is plugged into.
_BY_SOCKET = Path("/dev/serial/by-path")
# A name, an IPv4 address or a bracketed IPv6 address, and then a port number.
_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[\w:.%]+\]):\d+")


@dataclass(frozen=True)
class PortInfo:
    device: str
    description: str
    serial_number: str | None


def list_ports() -> list[PortInfo]:
    return [PortInfo(at.device, at.description, at.serial_number) for at in sorted(comports())]


def lasting_names(ports: Sequence[PortInfo]) -> dict[str, PortInfo]:
    """Each by the name that survives a boot. ttyUSB0 and ttyUSB1 may swap then."""
    numbers = Counter(each.serial_number for each in ports)
    by_socket = {str(link.resolve()): str(link) for link in sorted(_BY_SOCKET.glob("*"))}
    names = {}
    for each in ports:
        is_unique = each.serial_number and numbers[each.serial_number] == 1
        other = by_socket.get(each.device, each.device)
        names[f"{_USB}{each.serial_number}" if is_unique else other] = each
    return names


def may_be_renamed(port: str) -> bool:
    return bool(re.fullmatch(r".*/tty(USB|ACM)\d+", port))


def resolve(port: str) -> str:
    """What to open now: a USB adapter's device changes when it is plugged in again."""
    if port.startswith(_USB):
        return _usb_device(port)
    if _HOST_AND_PORT.fullmatch(port):
        detail = (
            f"{port} looks like a network address; write tcp://{port} for Modbus TCP, "
            f"or socket://{port} for a serial device server"
        )
        raise DeviceError(Failure.UNREACHABLE, detail)
    return port


def _usb_device(port: str) -> str:
    wanted = port.removeprefix(_USB).casefold()
    found = [at.device for at in list_ports() if (at.serial_number or "").casefold() == wanted]
    if not found:
        raise DeviceError(Failure.UNREACHABLE, f"{port} is not plugged in", Symptom.NO_PORT)
    if len(found) > 1:
        detail = f"{port} fits {' and '.join(found)}; name one of them as the port"
        raise DeviceError(Failure.UNREACHABLE, detail)
    return found[0]


def is_tcp(port: str) -> bool:
    return port.startswith("tcp://")


def is_remote(port: str) -> bool:
    return "://" in port


def require_port(port: str, *, modbus: bool) -> None:
    schemes = ("tcp", "socket", "rfc2217") if modbus else ("socket", "rfc2217")
    if port.strip() in ("", _USB) or (is_remote(port) and not port.startswith(schemes)):
        urls = ", ".join(f"{scheme}://host:port" for scheme in schemes)
        raise ValueError(f"port must be a local port, usb:SERIALNUMBER, {urls}")
    if is_remote(port):
        endpoint(port, next(scheme for scheme in schemes if port.startswith(scheme)))


def endpoint(url: str, scheme: str) -> tuple[str, int]:
    """The host and port of `scheme://host:port`."""
    parts = urlsplit(url)
    if parts.scheme != scheme or not parts.hostname or not parts.port:
        raise ValueError(f"{url!r} is not understood; write it as {scheme}://host:port")
    return parts.hostname, parts.port
