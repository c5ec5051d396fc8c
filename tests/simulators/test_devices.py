"""Each device's bytes against its maker's examples, and Modbus RTU against pymodbus."""

import os
import re
import struct
import tomllib

import pytest
import serial
from pymodbus.client import ModbusSerialClient
from pymodbus.framer import FramerRTU

from simulators import PROTOCOLS, Fault, State, Wiring
from simulators._devices._modbus_indicators import MODBUS_INDICATORS
from simulators._gauges import GAUGES, Reading
from simulators._wires._framing import ModbusRtu
from simulators._wires._line import Reply
from tests.simulators.peers import bench, connect, hold, receive, until

ERROR, MARKER = {"fault": Fault.ERROR_CODE}, {"fault": Fault.MARKER}
REQUESTS = {
    "mitutoyo-mux": "1\r",
    "mitutoyo-idh": "GA00\r\n",
    "opto-rs": "?\r",
    "heidenhain-nd": "\x02",
    "keyence-dl": "M0\r\n",
    "mahr-c1202": "M1?\r",
    "starrett-iq": "R\r",
    "custom": "D?\r\n",
}


@pytest.mark.parametrize(
    ("protocol", "reading", "reply"),
    [
        ("mitutoyo-mux", Reading(0.123), "01A+0000.123\r"),
        ("mitutoyo-mux", Reading(-2.54, inch=True), "01A-00.10000\r"),
        ("mitutoyo-mux", Reading(0, **ERROR), "911\r"),
        ("mitutoyo-mux", Reading(0, **ERROR, variant=5), "\x00919\r"),
        ("mitutoyo-idh", Reading(16.2345), "GN00,+0016.2345\r\n"),
        ("mitutoyo-idh", Reading(1, **MARKER), "GX00,+0001.0370\r\n"),
        ("opto-rs", Reading(12.345), "+012.345\r"),
        ("opto-rs", Reading(12.345, **MARKER, variant=3), " 012.345=\r"),
        ("opto-rs", Reading(5, at_stop=True), "OV\r"),
        ("opto-rs", Reading(0, **ERROR), "ERR0\r"),
        ("heidenhain-nd", Reading(-5.23), "-     5.230  =A\r\n"),
        ("heidenhain-nd", Reading(2.54, inch=True), '+   0.10000 "=A\r\n'),
        ("heidenhain-nd", Reading(-5.23, **ERROR), "-     5.230 ?=A\r\n"),
        ("keyence-dl", Reading(1.2345), "M0,+001.2345\r\n"),
        ("keyence-dl", Reading(5, at_stop=True), "M0,+999.9999\r\n"),
        ("keyence-dl", Reading(0, **MARKER), "M0,+EEE.EEEE\r\n"),
        ("keyence-dl", Reading(0, **ERROR), "ER,M0,02\r\n"),
        ("mahr-c1202", Reading(12.345), "1 +012.345 mm\r"),
        ("mahr-c1202", Reading(2.54, inch=True), "1 +0.10000 inch\r"),
        ("mahr-c1202", Reading(0, **ERROR), "1 ERR6\r"),
        ("starrett-iq", Reading(-1.234), "-   1.234, MM\r\n"),
        ("starrett-iq", Reading(2.54, inch=True), "+ 0.10000, IN\r\n"),
        ("custom", Reading(1.2345), "D:+0012345:M\r\n"),
    ],
)
def test_transcripts(protocol, reading, reply):
    assert GAUGES[protocol].answer(REQUESTS[protocol], {1: reading}.get) == reply


def test_several_channels():
    read = {1: Reading(1.2345), 2: Reading(-0.012)}.get
    assert GAUGES["keyence-dl"].answer("M0\r\n", read) == "M0,+001.2345,-000.0120\r\n"
    with bench(channels=(3, 4)) as simulator, connect(simulator.indicator_url) as gauge:
        gauge.sendall(b"3\r4\r1\r")
        assert re.fullmatch(rb"03A\S{9}\r04A\S{9}\r911\r", receive(gauge, 30))
        assert simulator.settings()["indicators"]["main"]["channel"] == 3


@pytest.mark.parametrize("unit", ["mm", "inch"])
@pytest.mark.parametrize("protocol", GAUGES)
def test_the_wire_carries_what_the_dial_shows(protocol, unit):
    with bench(protocol=protocol, unit=unit) as simulator, connect(simulator.indicator_url) as peer:
        hold(simulator)
        peer.sendall(REQUESTS[protocol].encode())
        text, main = peer.recv(64).decode(), simulator.settings()["indicators"]["main"]
        if protocol == "custom":
            frame = text.removesuffix(main["terminator"])
            value = int(re.fullmatch(main["pattern"], frame)["value"]) * main["scale"]
        else:
            value = float(re.search(r"[+-] *[\d.]+", text)[0].replace(" ", ""))
        mm = value * (25.4 if unit == "inch" else 1)
        assert mm == pytest.approx(simulator.display_mm(), abs=0.0007)


def test_a_sign_byte_and_a_magnitude():
    words = MODBUS_INDICATORS["indicator-sign-magnitude"][2](-4665)
    line = ModbusRtu({1: lambda _, frame: Reply.of(frame(struct.pack(">BBHH", 3, 4, *words)))}, 0)
    request = bytes.fromhex("01 03 0000 0002 c40b")
    assert line.answer(request) == Reply.of(bytes.fromhex("01 03 04 01 00 12 39 37 7D"))
    assert line.answer(request[:-1] + b"\0") == Reply()


@pytest.mark.parametrize("transport", ["socket", "pty"])
def test_three_units_share_a_line(transport):
    if transport == "pty" and os.name != "posix":
        pytest.skip("Only POSIX has pseudo-terminals.")
    wiring = {"indicator_profile": "indicator-int32", "frame_profile": "alternative"}
    with (
        bench(
            protocol="modbus", rtu=True, thermometer="owen-mv110-8a", transport=transport, **wiring
        ) as simulator,
        ModbusSerialClient(simulator.frame_url, baudrate=38400, timeout=30, retries=0) as master,
    ):

        def read(unit, address, count, layout):
            words = master.read_input_registers(address, count=count, device_id=unit).registers
            return struct.unpack(layout, struct.pack(f"{layout[0]}{count}H", *words))

        master.write_registers(1024, [0x11, 0x0000, 0x4118, 600, 6000, 7], device_id=1)  # 9.5 kN
        until(lambda: simulator.truth().state is State.HOLDING)
        *codes, force, position, speed, peak, _, presses, rated = read(1, 8192, 16, "<5HfiHfIHH")
        assert codes == [40, 0, 0x80, 7, 1]
        assert (force, peak) == pytest.approx((-9.5, -9.595), rel=0.001)
        assert (position, speed, presses, rated) == (-50_000, 600, 0, 1000)
        assert read(2, 0x37, 2, ">i") == (round(simulator.display_mm() * 1000),)
        simulator.set_temperatures(21.5, 22.25)
        assert read(3, 0, 12, ">4xH2xf4xH2xf") == (0, 21.5, 0, 22.25)
        simulator.inject(Fault.OPEN_SENSOR)
        assert read(3, 8, 1, ">H") == (0xF00D,)


def rtu(text):
    return bytes.fromhex(text) + FramerRTU.compute_CRC(bytes.fromhex(text)).to_bytes(2)


def test_the_other_thermometer_and_silent_units():
    with (
        bench(protocol="modbus", rtu=True, thermometer="eletechsup-pta8c04") as simulator,
        connect(simulator.frame_url) as line,
    ):
        simulator.set_temperatures(21.5, -0.1)
        simulator.inject(Fault.SILENT_THERMOMETER, replies=1)
        simulator.inject(Fault.UNPLUGGED)
        line.sendall(
            b"".join(
                map(
                    rtu,
                    ["09 03 0000 0001", "02 03 0000 0002", "03 03 0000 0001", "03 03 0000 0003"],
                )
            )
        )
        assert receive(line, 11) == rtu("03 03 06 00d7 ffff fe4d")
        assert simulator.truth().fired == (Fault.UNPLUGGED, Fault.SILENT_THERMOMETER)


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")  # within pyserial
def test_a_serial_device_server():
    with bench(protocol="mitutoyo-idh", transport="rfc2217") as simulator:
        url = simulator.indicator_url
        with serial.serial_for_url(url, 9600, 7, "E", 2, timeout=30) as port:
            port.write(b"GA00\r\n")
            assert re.fullmatch(rb"GN00,[+-]\d{4}\.\d{4}\r\n", port.readline())


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_settings_as_text_are_the_same(protocol):
    with bench(protocol=protocol, thermometer="owen-mv110-8a") as simulator:
        settings = simulator.settings()
        assert tomllib.loads(simulator.settings_toml()) == settings
        assert ("port" in settings["indicators"]["main"]) == (protocol != "keyboard")


@pytest.mark.parametrize(
    "wiring", [{"protocol": "morse"}, {"protocol": "opto-rs", "channels": (2,)}]
)
def test_a_wiring_that_cannot_be_is_refused(wiring):
    with pytest.raises(ValueError, match="choose from"):
        Wiring(**wiring)
