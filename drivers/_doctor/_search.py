"""Looks for a Modbus device that does not answer: under another unit id, or in another framing."""

from collections.abc import Collection, Iterator
from typing import Any

from drivers._doctor._reads import ModbusDevice, Read
from drivers._errors import DeviceError, Failure, Symptom
from drivers._modbus._link import ModbusUnit
from drivers._ports import is_tcp
from drivers._settings import PortSettings

# Factory settings of common modules. On Modbus TCP, 255 and 0 mean the device itself.
_USUAL_UNIT_IDS, _TCP_UNIT_IDS = (1, 2, 3, 16, 247), (255, 0)
_LONGEST_TRY_S = 0.25
_ASCII_LINE = {"data_bits": 7, "parity": "E", "stop_bits": 1}


async def other_unit(device: ModbusDevice, taken: Collection[int]) -> int | None:
    """An id that no configured device has, and that answers this device's own read."""
    unit = device.unit
    on_tcp = unit.link.wire.numbers_its_replies
    candidates = _USUAL_UNIT_IDS + _TCP_UNIT_IDS if on_tcp else _USUAL_UNIT_IDS
    for unit_id in candidates:
        other = ModbusUnit(unit.link, unit_id, min(unit.timeout_s, _LONGEST_TRY_S))
        if unit_id not in taken and await answers(other, device.reads[0]):
            return unit_id
    return None


async def answers(unit: ModbusUnit, read: Read) -> bool:
    try:
        await unit.fetch(read.table, read.span)
    except DeviceError as error:
        return error.failure is Failure.REPORTED
    return True


def may_be_framing(error: DeviceError) -> bool:
    """Whether a wrong framing could explain the error: silence, nonsense or a hang-up."""
    if error.failure is Failure.UNREACHABLE:
        return error.symptom is Symptom.HUNG_UP
    return error.failure in (Failure.SILENT, Failure.GARBLED) and error.symptom in (
        None,
        Symptom.CHECKSUM,
    )


def other_framings(settings: PortSettings) -> Iterator[tuple[str, dict[str, Any]]]:
    """The name of each framing to try, and the settings that choose it on the same address."""
    scheme, _, place = settings.port.rpartition("://")
    serial = {"port": f"socket://{place}"} if is_tcp(settings.port) else {}
    if serial:
        yield "RTU through a device server", serial
    if settings.framing == "ascii":
        yield "RTU", {"framing": "rtu"} | ({"data_bits": 8} if settings.data_bits == 7 else {})
    else:
        yield "ASCII", serial | {"framing": "ascii"}
    if scheme == "socket":
        yield "TCP", {"port": f"tcp://{place}"}
    elif not serial and settings.data_bits != 7:
        yield "ASCII", {"framing": "ascii", **_ASCII_LINE}
