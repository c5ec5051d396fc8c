"""Which devices a bench has, the lines they are on, and the settings that reach them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain
from typing import Any

from simulators._bench import Bench
from simulators._devices._modbus_indicators import MODBUS_INDICATORS, ModbusIndicator
from simulators._devices._modules import MODULES
from simulators._devices._relays import INPUTS, OUTPUTS
from simulators._devices._thermometers import THERMOMETERS, Thermometer
from simulators._devices._transmitters import TRANSMITTERS, Transmitter
from simulators._frames._alternative import AlternativeFrame
from simulators._frames._reference import ReferenceFrame
from simulators._frames._unit import Frame
from simulators._gauges import GAUGES, GaugeDevice, custom_settings
from simulators._wires._framing import ModbusRtu, ModbusTcp, Unit
from simulators._wires._line import Device

FRAMES: dict[str, type[Frame]] = {"reference": ReferenceFrame, "alternative": AlternativeFrame}
RIGS = ("controller", "valve", "manual")
PROTOCOLS = (*GAUGES, "modbus", "keyboard")
FAST_BYTE_S, SLOW_BYTE_S = 11 / 38400, 10 / 9600
PTY_LINE = {"data_bits": 8, "parity": "N", "stop_bits": 1}  # a pty refuses any other


class Cable(StrEnum):
    """With no controller, the frame's cable leads to the transmitter of its load cell."""

    FRAME = "frame"
    INDICATOR = "indicator"
    THERMOMETER = "thermometer"
    MODULE = "module"


@dataclass(frozen=True)
class Wiring:
    protocol: str = "mitutoyo-mux"
    unit: str = "mm"  # a Modbus indicator and a dial show millimetres whatever this says
    transport: str = "socket"  # of every serial line
    indicator_profile: str | None = None
    frame_profile: str = "reference"
    rtu: bool = False  # all Modbus devices share one serial line
    thermometer: str | None = None
    channels: tuple[int, ...] = (1,)  # of the indicators main, second and hand, in that order
    rig: str = "controller"
    transmitter: str = "laumas-tlb"  # of a rig with no controller
    module: str | None = None  # a valve has one in any case
    signals: bool = False  # lamps, and a start button and a reject bin if the module has inputs

    def __post_init__(self) -> None:
        _check("protocol", self.protocol, PROTOCOLS)
        _check("unit", self.unit, ("mm", "inch"))
        _check("transport", self.transport, ("socket", "pty", "rfc2217"))
        _check("indicator_profile", self.indicator_profile, MODBUS_INDICATORS)
        _check("frame_profile", self.frame_profile, FRAMES)
        _check("thermometer", self.thermometer, THERMOMETERS)
        _check("rig", self.rig, RIGS)
        _check("transmitter", self.transmitter, TRANSMITTERS)
        _check("module", self.module, MODULES)
        most = GAUGES[self.protocol].channels if self.protocol in GAUGES else 1
        for channel in self.channels or (0,):
            _check("channel", channel, range(1, most + 1))

    def devices(self, bench: Bench) -> dict[Cable, Device]:
        """What is at the far end of each cable."""
        units = self._units(bench)
        devices: dict[Cable, Device] = {}
        if self.rtu:
            by_id = {self._unit_id(cable): unit for cable, unit in units.items()}
            devices[Cable.FRAME] = ModbusRtu(by_id, FAST_BYTE_S)
        else:
            for cable in filter(self.is_on_tcp, list(units)):
                devices[cable] = ModbusTcp(units.pop(cable))
            for cable, unit in units.items():
                byte_time_s = SLOW_BYTE_S if cable is Cable.THERMOMETER else FAST_BYTE_S
                devices[cable] = ModbusRtu({1: unit}, byte_time_s)
        if self.protocol in GAUGES:
            gauge = GAUGES[self.protocol]
            devices[Cable.INDICATOR] = GaugeDevice(bench, gauge, inch=self.unit == "inch")
        return devices

    def settings(self, urls: Mapping[Cable, str]) -> dict[str, Any]:
        main = {"protocol": self.protocol} | self._indicator_settings(urls)
        others = zip(("second", "hand"), self.channels[1:], strict=False)
        tables = {
            **self._frame_settings(urls),
            "indicators": {"main": main} | {name: main | {"channel": n} for name, n in others},
        }
        if self.thermometer:
            tables["thermometer"] = self._modbus_settings(urls, Cable.THERMOMETER, self.thermometer)
        return tables

    def is_on_tcp(self, cable: Cable) -> bool:
        return cable in (Cable.FRAME, Cable.MODULE) and not self.rtu

    @property
    def _module(self) -> str | None:
        if self.signals:
            return self.module or "wirenboard-mr6"
        return (self.module or "icpdas-tm-r5") if self.rig == "valve" else None

    @property
    def _indicator_profile(self) -> str:
        return self.indicator_profile or "indicator-sign-magnitude"

    def _unit_id(self, cable: Cable) -> int:
        return list(Cable).index(cable) + 1 if self.rtu else 1

    def _units(self, bench: Bench) -> dict[Cable, Unit]:
        units: dict[Cable, Unit] = {}
        if self.rig == "controller":
            units[Cable.FRAME] = FRAMES[self.frame_profile](bench).serve
        else:
            units[Cable.FRAME] = Transmitter(bench, self.transmitter).serve
        if self._module:
            units[Cable.MODULE] = MODULES[self._module](bench).serve
        if self.protocol == "modbus":
            units[Cable.INDICATOR] = ModbusIndicator(bench, self._indicator_profile).serve
        if self.thermometer:
            units[Cable.THERMOMETER] = Thermometer(bench, self.thermometer).serve
        return units

    def _frame_settings(self, urls: Mapping[Cable, str]) -> dict[str, Any]:
        if self.rig == "controller":
            tables = {"frame": self._modbus_settings(urls, Cable.FRAME, self.frame_profile)}
        else:
            cell = self._modbus_settings(urls, Cable.FRAME, self.transmitter)
            cell["scale_n"] = TRANSMITTERS[self.transmitter].scale_n
            tables = {"frame": {"kind": self.rig}, "load_cell": cell}
        if self._module:
            tables["io"] = self._modbus_settings(urls, Cable.MODULE, self._module)
            tables["io"] |= self._pins(MODULES[self._module].inputs)
        return tables

    def _pins(self, inputs: int) -> dict[str, int]:
        pins = {}
        for number, name in chain(enumerate(OUTPUTS), enumerate(INPUTS[:inputs])):
            is_wired = self.rig == "valve" if name in ("valve", "guard_input") else self.signals
            if is_wired:
                pins[name] = number
        return pins

    def _indicator_settings(self, urls: Mapping[Cable, str]) -> dict[str, Any]:
        if self.protocol == "keyboard":
            return {"unit": "mm"}
        if self.protocol == "modbus":
            unit = self._modbus_settings(urls, Cable.INDICATOR, self._indicator_profile)
            return unit | {"unit": "mm"}
        custom = custom_settings(self.unit == "inch") if self.protocol == "custom" else {}
        channel = {"channel": self.channels[0]} if self.channels[0] != 1 else {}
        gauge = {"unit": self.unit, **channel, **custom}
        return _port_settings(urls[Cable.INDICATOR]) | gauge

    def _modbus_settings(
        self, urls: Mapping[Cable, str], cable: Cable, profile: str
    ) -> dict[str, Any]:
        port = _port_settings(urls.get(cable, urls[Cable.FRAME]))
        return port | {"profile": profile, "unit_id": self._unit_id(cable)}


def _port_settings(url: str) -> dict[str, Any]:
    return {"port": url} if "://" in url else {"port": url, **PTY_LINE}


def _check(name: str, value: object, known: Collection[object]) -> None:
    if value is not None and value not in known:
        raise ValueError(f"Unknown {name} {value!r}; choose from {', '.join(map(str, known))}.")
