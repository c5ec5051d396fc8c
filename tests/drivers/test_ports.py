"""Line settings as a real RFC 2217 server and a pseudo-terminal see them."""

import asyncio
import os
from decimal import Decimal
from types import SimpleNamespace

import pytest
from serial.rfc2217 import PortManager
from serial.tools.list_ports_common import ListPortInfo
from serial.urlhandler.protocol_loop import Serial as Loop

from drivers import DeviceError, Failure, IndicatorSettings, PortInfo, list_ports
from drivers._ports import resolve
from tests.drivers.peers import Peer, failure_of

pytestmark = pytest.mark.usefixtures("real_time")


class Uart(Loop):
    def __init__(self):
        self.levels = []
        super().__init__("loop://")
        self.levels.clear()

    def _update_dtr_state(self):
        self.levels.append(("dtr", self.dtr))

    def _update_rts_state(self):
        self.levels.append(("rts", self.rts))


class DeviceServer(Peer):
    """An Opto-RS gauge behind pyserial's own server."""

    def __init__(self):
        super().__init__()
        self.uart, self.manager = Uart(), None

    async def reply(self, reader):
        self.manager = self.manager or PortManager(self.uart, self.writers[0])
        known = len(self.uart.levels)
        data = await reader.readexactly(1)
        self.requests += self.manager.filter(data)
        pulsed = known > 1 and self.uart.levels[known:] == [("dtr", True)]
        asked = data == b"\r" and self.requests[-2:] == [b"?", b"\r"]
        return b"+012.345\r" if pulsed or asked else b""


@pytest.mark.parametrize(
    ("protocol", "levels", "sent"),
    [
        ("opto-rs", [("dtr", True), ("rts", False)], b"?\r" * 2),
        (
            "opto-rs-simplex",
            [("dtr", True), ("rts", True), *[("dtr", False), ("dtr", True)] * 2],
            b"",
        ),
    ],
)
async def test_rfc2217_carries_the_line_and_the_handshake(serve, wire, protocol, levels, sent):
    server = await serve(DeviceServer())
    port = f"rfc2217://{server.address}"
    settings = IndicatorSettings(protocol=protocol, port=port, decimals=3, width=8, timeout_ms=5000)
    indicator = wire(indicators={"main": settings}).indicators["main"]
    assert (await indicator.read()).mm == Decimal("12.345")
    uart = server.uart
    assert (uart.baudrate, uart.bytesize, uart.parity, uart.stopbits) == (4800, 7, "E", 2)
    assert (uart.levels, b"".join(server.requests)) == (levels, sent)
    if sent:  # pyserial takes 3 s to give up on a change of DTR
        server.cut()
        assert await failure_of(indicator.read()) is Failure.UNREACHABLE


async def test_a_custom_gauge_gets_the_lines_that_it_asks_for(serve, wire):
    server = await serve(DeviceServer())
    described = {"request": "?\r", "pattern": "(?P<value>.+)", "rts": False, "dtr": False}
    port = f"rfc2217://{server.address}"
    settings = IndicatorSettings(protocol="custom", port=port, timeout_ms=5000, **described)
    assert (await wire(indicators={"main": settings}).indicators["main"].read()).mm == Decimal(
        "12.345"
    )
    assert server.uart.levels == [("dtr", False), ("rts", False)]


@pytest.mark.parametrize(
    ("protocol", "line"),
    [
        ("mitutoyo-mux", "9600 8N1"),
        ("mitutoyo-idh", "9600 7E2"),
        ("heidenhain-nd", "9600 7E2"),
        ("keyence-dl", "9600 8N1"),
        ("mahr-c1202", "9600 7E2"),
        ("starrett-iq", "9600 8N1"),
    ],
)
def test_usual_lines(protocol, line):
    assert str(IndicatorSettings(protocol=protocol, port="COM3").line) == line


@pytest.fixture
def terminal(stack):
    def opened():
        far, near = os.openpty()
        stack.callback(os.close, far)
        stack.callback(os.close, near)
        return SimpleNamespace(far=far, near=near, name=os.ttyname(near))

    pytest.importorskip("termios")
    return opened


async def answered(indicator, terminal):
    reading = asyncio.create_task(indicator.read())
    await asyncio.to_thread(os.read, terminal.far, 16)
    os.write(terminal.far, b"1 +012.345 mm\r")
    return (await reading).mm


def millimar(wire, port, **more):
    settings = IndicatorSettings(
        protocol="mahr-c1202", port=port, decimals=3, width=8, timeout_ms=5000, **more
    )
    return wire(indicators={"main": settings}).indicators["main"]


async def test_a_local_port_checks_parity_and_has_one_user(wire, terminal):
    termios, pty = pytest.importorskip("termios"), terminal()
    assert await answered(millimar(wire, pty.name, baud=2400), pty) == Decimal("12.345")
    flags, _, control, _, speed, *_ = termios.tcgetattr(pty.near)
    assert flags & (termios.INPCK | termios.IGNPAR) == termios.INPCK
    assert (speed, control & termios.CSTOPB) == (termios.B2400, termios.CSTOPB)
    assert await failure_of(millimar(wire, pty.name).read()) is Failure.UNREACHABLE


async def test_a_usb_serial_number_is_looked_up_at_each_opening(wire, terminal, monkeypatch):
    plugged = []
    monkeypatch.setattr("drivers._ports.comports", lambda: plugged)
    indicator = millimar(wire, "usb:ft4xq2")
    assert await failure_of(indicator.read()) is Failure.UNREACHABLE
    pty = terminal()
    plugged.append(ListPortInfo(pty.name))
    plugged[0].serial_number, plugged[0].description = "FT4XQ2", "FT232R"
    assert list_ports() == [PortInfo(pty.name, "FT232R", "FT4XQ2")]
    assert await answered(indicator, pty) == Decimal("12.345")


@pytest.mark.parametrize("port", ["plc:502", "plc-1.shop.example:502", "[::1]:502"])
def test_a_network_address_is_not_taken_for_a_local_port(port):
    with pytest.raises(DeviceError) as refused:
        resolve(port)
    assert f"write tcp://{port} for Modbus TCP" in refused.value.detail


@pytest.mark.parametrize(
    "port", ["COM3:", r"\\.\COM10", "/dev/serial/by-path/pci-usb-0:1", "socket://gauge:4001"]
)
def test_other_names_are_opened_as_they_are(port):
    assert resolve(port) == port


def test_a_serial_number_of_digits_is_no_network_address(monkeypatch):
    monkeypatch.setattr("drivers._ports.comports", list)
    with pytest.raises(DeviceError, match="not plugged in"):
        resolve("usb:12345")
