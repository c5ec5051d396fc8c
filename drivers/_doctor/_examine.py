"""Tries every configured device, writing to none, and says what is likely wrong."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial

from drivers._devices import NO_PROFILES, Devices
from drivers._doctor import _checks
from drivers._doctor._causes import cause_of, wrong_unit_id
from drivers._errors import DeviceError, Failure
from drivers._frames._controller import Frame
from drivers._frames._profile import FrameProfile
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import OneRead
from drivers._sensors._indicator import ModbusIndicator, SerialIndicator
from drivers._sensors._profiles import IndicatorProfile, ThermometerProfile
from drivers._sensors._thermometer import Thermometer
from drivers._settings import FrameSettings, IndicatorSettings, PortSettings, ThermometerSettings

# Factory settings of common modules; 255 is the usual one on Modbus TCP.
_USUAL_UNIT_IDS = (1, 2, 3, 16, 247)
_TCP_UNIT_ID = 255
_LONGEST_TRY_S = 0.25
_BAD_WIRING = "The settings for this port cannot work together. Change them as the message says."


@dataclass(frozen=True)
class Examination:
    device: str
    port: str
    ok: bool
    seen: str
    cause: str | None


async def examine(
    frame: FrameSettings | None,
    frame_profile: FrameProfile | None,
    indicators: Mapping[str, IndicatorSettings],
    *,
    indicator_profiles: Mapping[str, IndicatorProfile] = NO_PROFILES,
    thermometer: ThermometerSettings | None = None,
    thermometer_profile: ThermometerProfile | None = None,
) -> list[Examination]:
    """Frame, indicators and thermometer, in that order. Ports are tried side by side."""

    def wired_to(port: str) -> Devices:
        return Devices(
            frame if frame and frame.port == port else None,
            frame_profile,
            {name: settings for name, settings in indicators.items() if settings.port == port},
            indicator_profiles=indicator_profiles,
            thermometer=thermometer if thermometer and thermometer.port == port else None,
            thermometer_profile=thermometer_profile,
        )

    named = {_label(name): settings for name, settings in indicators.items()}
    every = {"frame": frame, **named, "thermometer": thermometer}
    configured = {device: settings for device, settings in every.items() if settings}
    ports = {settings.port for settings in configured.values()}
    reports = await asyncio.gather(
        *(_examine_port(port, configured, partial(wired_to, port)) for port in ports)
    )
    by_device = {found.device: found for report in reports for found in report}
    return [by_device[device] for device in configured]


async def _examine_port(
    port: str, configured: Mapping[str, PortSettings], wire: Callable[[], Devices]
) -> list[Examination]:
    here = {device: settings for device, settings in configured.items() if settings.port == port}
    if not port:
        return [Examination(name, "keyboard", True, "typed by the operator", None) for name in here]
    try:
        devices = wire()
    except DeviceError as error:
        return [Examination(name, port, False, error.detail, _BAD_WIRING) for name in here]
    try:
        taken = {settings.unit_id for settings in here.values()}
        findings = {name: await _finding(_by_label(devices)[name], taken) for name in here}
    finally:
        await devices.close()
    return [
        Examination(name, port, cause is None, seen, cause)
        for name, (seen, cause) in findings.items()
    ]


def _label(indicator: str) -> str:
    return f"indicator {indicator}"


def _by_label(devices: Devices) -> dict[str, object]:
    named = {_label(name): indicator for name, indicator in devices.indicators.items()}
    return {"frame": devices.frame, **named, "thermometer": devices.thermometer}


async def _finding(device: object, taken: Collection[int]) -> _checks.Finding:
    try:
        return await _check(device)
    except DeviceError as error:
        silent = error.failure is Failure.SILENT
        if silent and isinstance(device, Frame | ModbusIndicator | Thermometer):
            registers = device.profile.status if isinstance(device, Frame) else device.profile
            if answering := await _other_unit(device.unit, registers, taken):
                return error.detail, wrong_unit_id(device.unit.unit_id, answering)
        return error.detail, cause_of(error)


def _check(device: object) -> Awaitable[_checks.Finding]:
    match device:
        case Frame():
            return _checks.check_frame(device)
        case SerialIndicator():
            return _checks.check_text_indicator(device)
        case ModbusIndicator():
            return _checks.check_modbus_indicator(device)
        case Thermometer():
            return _checks.check_thermometer(device)
    raise TypeError(f"there is no check for {device!r}")


async def _other_unit(unit: ModbusUnit, registers: OneRead, taken: Collection[int]) -> int | None:
    """An id that no configured device has, and that answers this device's own read."""
    on_tcp = unit.link.wire.numbers_its_replies
    for unit_id in (*_USUAL_UNIT_IDS, *([_TCP_UNIT_ID] if on_tcp else [])):
        other = ModbusUnit(unit.link, unit_id, min(unit.timeout_s, _LONGEST_TRY_S))
        if unit_id not in taken and await _answers(other, registers):
            return unit_id
    return None


async def _answers(unit: ModbusUnit, registers: OneRead) -> bool:
    try:
        await unit.fetch(registers.table, registers.span)
    except DeviceError as error:
        return error.failure is Failure.REPORTED
    return True
