"""The Modbus devices that name one port, and whether they can share it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from drivers._errors import conflict
from drivers._line import Line
from drivers._modbus._framings import FRAMINGS, Framing
from drivers._modbus._link import ModbusLink, ModbusUnit
from drivers._modbus._serial import SerialWire
from drivers._modbus._tcp import TcpWire
from drivers._ports import is_tcp
from drivers._serial._pace import Pace
from drivers._settings import SHARES_OF_THE_WATCHDOG, FrameWiring, LineSettings, PortSettings

FRAME_LINE = LineSettings(baud=19_200)
_SENSOR_LINE = Line(9600)


class Bus:
    """`members` pairs each device's settings with its usual line. The first gives the defaults.

    `frame` is given if the load depends on one of them: a controller, a load cell or a valve.
    """

    def __init__(
        self, members: Sequence[tuple[PortSettings, LineSettings]], frame: FrameWiring | None
    ) -> None:
        self._devices = [settings for settings, _ in members]
        first, usual = members[0]
        self._port = first.port
        self._frame = frame
        self._pace = Pace(self._devices)
        self._gap_ms = round(self._pace.gap_s * 1000)
        wire = TcpWire(self._port, self._pace) if is_tcp(self._port) else self._serial(usual)
        self.link = ModbusLink(wire)

    def frame_unit(self, device: PortSettings, status_registers: int) -> ModbusUnit:
        if self._frame is None:
            return self.sensor_unit(device)
        status_ms = 0.0
        wire = self.link.wire
        if isinstance(wire, SerialWire):
            characters = wire.framing.characters_of_a_read(status_registers)
            status_ms = characters * wire.line.character_s * 1000
            self._require_speed(self._frame, device, wire.line, status_ms)
        self._require_short_gap(self._frame, status_ms)
        return ModbusUnit(self.link, device.unit_id, device.timeout_ms / 1000)

    def sensor_unit(self, sensor: PortSettings) -> ModbusUnit:
        if self._frame is None:
            return ModbusUnit(self.link, sensor.unit_id, sensor.timeout_ms / 1000)
        longest = max(1, self._frame.watchdog_ms // SHARES_OF_THE_WATCHDOG - self._gap_ms)
        if sensor.timeout_ms > longest and "timeout_ms" in sensor.model_fields_set:
            raise conflict(
                f"unit {sensor.unit_id} shares {self._port} with the frame and could stall its "
                f"heartbeat; set its timeout_ms to {longest} or less, or give it a port of its own"
            )
        timeout_s = min(sensor.timeout_ms, longest) / 1000
        return ModbusUnit(self.link, sensor.unit_id, timeout_s, beside_frame=True)

    def _serial(self, usual: LineSettings) -> SerialWire:
        if len({device.unit_id for device in self._devices}) < len(self._devices):
            raise conflict(f"each device on {self._port} needs a unit_id of its own")
        line = replace(_SENSOR_LINE, **(usual.stated_line | self._stated_line()))
        echoes = any(device.handle_local_echo for device in self._devices)
        return SerialWire(self._port, line, self._pace, self._framing(), echoes=echoes)

    def _framing(self) -> Framing:
        stated = {device.framing for device in self._devices if device.framing}
        if len(stated) > 1:
            raise conflict(f"the devices that share {self._port} need the same framing")
        return FRAMINGS[stated.pop() if stated else "rtu"]

    def _stated_line(self) -> dict[str, Any]:
        stated = {pair for device in self._devices for pair in device.stated_line.items()}
        if len(dict(stated)) < len(stated):
            raise conflict(f"the devices that share {self._port} need the same line settings")
        return dict(stated)

    def _require_speed(
        self, frame: FrameWiring, device: PortSettings, line: Line, status_ms: float
    ) -> None:
        if status_ms > min(device.timeout_ms, frame.watchdog_ms / SHARES_OF_THE_WATCHDOG):
            raise conflict(
                f"at {line.baud} baud the frame's status takes {status_ms:.0f} ms, which is more "
                "than timeout_ms or a fifth of watchdog_ms; raise the baud rate"
            )

    def _require_short_gap(self, frame: FrameWiring, status_ms: float) -> None:
        longest = int(frame.watchdog_ms / SHARES_OF_THE_WATCHDOG - status_ms)
        if self._gap_ms > longest:
            raise conflict(
                f"a gap_ms of {self._gap_ms} on {self._port} could stall the frame's heartbeat; "
                f"set {longest} or less, raise watchdog_ms, or give a slow sensor a port of its own"
            )
