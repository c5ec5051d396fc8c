"""Tries every configured device, writing to none, and says what is likely wrong."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from drivers._devices import Devices
from drivers._doctor import _search, _sensors
from drivers._doctor._causes import (
    BROADCAST,
    NO_FITTING_REPLY,
    SWAPPED,
    Finding,
    cause_of,
    wrong_framing,
    wrong_unit_id,
)
from drivers._doctor._frame import check_frame
from drivers._doctor._reads import by_label, modbus_devices
from drivers._doctor._rig import check_load_cell, check_module
from drivers._errors import DeviceError, Failure
from drivers._frames._controller import Frame
from drivers._frames._kinds import FrameSettings
from drivers._frames._profile import FrameProfile
from drivers._io._module import OutputModule
from drivers._ports import may_be_renamed
from drivers._sensors._button import ButtonIndicator
from drivers._sensors._indicator import ModbusIndicator, SerialIndicator
from drivers._sensors._load_cell import LoadCell
from drivers._sensors._thermometer import Thermometer
from drivers._settings import (
    IndicatorSettings,
    IoSettings,
    LoadCellSettings,
    PortSettings,
    ThermometerSettings,
)

# Gives the devices on one port, with these keys changed in the settings of each.
_Wire = Callable[[Mapping[str, Any]], Devices]
_Settings = TypeVar("_Settings", bound=PortSettings)
_BAD_RIG = "The settings do not make a frame. Change them as the message says."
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
    thermometer: ThermometerSettings | None = None,
    load_cell: LoadCellSettings | None = None,
    io: IoSettings | None = None,
    **profiles: Any,
) -> list[Examination]:
    """Takes the arguments of `Devices`. Ports are tried in parallel; the frame is listed first."""
    wire = partial(Devices, frame_profile=frame_profile, **profiles)
    if frame:  # The output module takes this from the frame, also when its port is tried alone.
        wire = partial(wire, watchdog_ms=frame.watchdog_ms)

    def wired_to(port: str, keys: Mapping[str, Any]) -> Devices:
        def here(device: _Settings | None) -> _Settings | None:
            return device.model_copy(update=keys) if device and device.port == port else None

        gauges = {
            name: gauge.model_copy(update=keys)
            for name, gauge in indicators.items()
            if gauge.port == port
        }
        return wire(
            frame=here(frame),
            indicators=gauges,
            thermometer=here(thermometer),
            load_cell=here(load_cell),
            io=here(io),
        )

    every = {
        "frame": frame if frame and frame.port else None,
        "load cell": load_cell,
        "output module": io,
        **{f"indicator {name}": settings for name, settings in indicators.items()},
        "thermometer": thermometer,
    }
    configured = {device: settings for device, settings in every.items() if settings}
    ports = {settings.port for settings in configured.values()}
    reports = await asyncio.gather(
        *(_examine_port(port, configured, partial(wired_to, port)) for port in ports)
    )
    by_device = {found.device: found for report in reports for found in report}
    examined = _with_swaps([by_device[device] for device in configured])
    if frame and (load_cell or io or not frame.port):
        parts = {"thermometer": thermometer, "load_cell": load_cell, "io": io}
        whole = partial(wire, frame=frame, indicators=indicators, **parts)
        return await _as_a_whole(frame, whole, examined) + examined
    return examined


def _with_swaps(examined: Sequence[Examination]) -> list[Examination]:
    """Suspect a swap if two adapters fail. It is not tried: a wrong request may reset a gauge."""
    suspects = [x for x in examined if x.cause in NO_FITTING_REPLY and may_be_renamed(x.port)]
    if len({each.port for each in suspects}) < 2:
        return list(examined)
    return [replace(each, cause=SWAPPED) if each in suspects else each for each in examined]


async def _as_a_whole(
    frame: FrameSettings, wire: Callable[[], Devices], examined: Sequence[Examination]
) -> list[Examination]:
    """Check that the devices together make a frame, which no single port can show."""
    try:
        await wire().close()
    except DeviceError as error:
        if all(found.seen != error.detail for found in examined):
            return [Examination("frame", frame.kind, False, error.detail, _BAD_RIG)]
    return []


async def _examine_port(
    port: str, configured: Mapping[str, PortSettings], wire: _Wire
) -> list[Examination]:
    here = {device: settings for device, settings in configured.items() if settings.port == port}
    if not port:
        return [Examination(name, "keyboard", True, "typed by the operator", None) for name in here]
    try:
        devices = wire({})
    except DeviceError as error:
        return [Examination(name, port, False, error.detail, _BAD_WIRING) for name in here]
    async with _closing(devices):
        results = {name: await _check(by_label(devices)[name]) for name in here}
    findings = await _explain(results, here, wire)
    return [
        Examination(name, port, cause is None, seen, cause)
        for name, (seen, cause) in findings.items()
    ]


@asynccontextmanager
async def _closing(devices: Devices) -> AsyncIterator[Devices]:
    try:
        yield devices
    finally:
        await devices.close()


async def _check(device: object) -> Finding | DeviceError:
    try:
        match device:
            case Frame():
                return await check_frame(device)
            case LoadCell():
                return await check_load_cell(device)
            case OutputModule():
                return await check_module(device)
            case SerialIndicator():
                return await _sensors.check_text_indicator(device)
            case ButtonIndicator():
                return await _sensors.check_button(device)
            case ModbusIndicator():
                return await _sensors.check_modbus_indicator(device)
            case Thermometer():
                return await _sensors.check_thermometer(device)
    except DeviceError as error:
        return error
    raise TypeError(f"there is no check for {device!r}")


async def _explain(
    results: Mapping[str, Finding | DeviceError], here: Mapping[str, PortSettings], wire: _Wire
) -> dict[str, Finding]:
    """Give each error a cause. Another framing is tried only if no device on the port answered."""
    try_framing = all(
        isinstance(result, DeviceError) and _search.may_be_framing(result)
        for result in results.values()
    )
    findings = {}
    for name, result in results.items():
        if isinstance(result, DeviceError):
            cause = await _other_framing(name, here[name], wire) if try_framing else None
            cause = cause or await _other_unit(name, result, here, wire)
            result = result.detail, cause or cause_of(result)
        findings[name] = result
    return findings


async def _other_framing(name: str, settings: PortSettings, wire: _Wire) -> str | None:
    if isinstance(settings, IndicatorSettings) and settings.speaks_text:
        return None
    for framing, keys in _search.other_framings(settings):
        with suppress(DeviceError):
            async with _closing(wire(keys)) as devices:
                device = modbus_devices(devices).get(name)
                if device and await _search.answers(device.unit, device.reads[0]):
                    return wrong_framing(framing, keys)
    return None


async def _other_unit(
    name: str, error: DeviceError, here: Mapping[str, PortSettings], wire: _Wire
) -> str | None:
    if error.failure is not Failure.SILENT:
        return None
    own = here[name].unit_id
    taken = {settings.unit_id for settings in here.values()}
    async with _closing(wire({})) as devices:
        device = modbus_devices(devices).get(name)
        answering = await _search.other_unit(device, taken) if device else None
        if answering is not None:
            return wrong_unit_id(own, answering)
    return BROADCAST if own == 0 else None
