"""What real lines do: stray bytes, coarse clocks, slow units and networks that go away."""

import asyncio
import ctypes
import socket
import struct
import sys
import threading
import time
from decimal import Decimal

import pytest
from serial.rfc2217 import PortManager
from serial.urlhandler.protocol_loop import Serial as Loop

from drivers import Failure, FrameSettings, IndicatorSettings
from tests.drivers.peers import (
    AsciiLine,
    Controller,
    Gateway,
    Gauge,
    Registers,
    Rs485,
    failure_of,
    until,
)
from tests.drivers.test_modbus import REFERENCE, gauge

pytestmark = pytest.mark.usefixtures("real_time")
SO_ATTACH_FILTER, SO_DETACH_FILTER, BPF_RETURN = 26, 27, 6
SHOWN = Decimal("-4.665")


def units():
    return {1: Registers(3, {0: [0x0100, 0x1239]})}


async def test_the_gap_holds_with_a_coarse_clock_and_early_timers(serve, wire, monkeypatch):
    def coarse():
        return time.monotonic() // 0.0156 * 0.0156

    for name, module in [*sys.modules.items()]:
        if name.startswith("drivers.") and hasattr(module, "monotonic"):
            monkeypatch.setattr(module, "monotonic", coarse)
    wait = threading.Event.wait
    monkeypatch.setattr(threading.Event, "wait", lambda it, s=None: wait(it, s and s / 2))
    line = await serve(Rs485(units()))
    indicator = wire(**gauge(f"socket://{line.address}", baud=4800)).indicators["main"]
    for _ in range(20):
        await indicator.read()
        await asyncio.sleep(0.003)
    assert min(line.pauses[1:]) >= 3.5 * 11 / 4800


@pytest.mark.parametrize("echo", [False, True])
@pytest.mark.parametrize(("before", "after"), [(b"\0", b""), (b"", b"\0\0"), (b"\xff\0", b"\xff")])
async def test_stray_bytes_round_a_good_reply_are_skipped(serve, wire, echo, before, after):
    line = await serve(Rs485(units()))
    line.script.extend(
        [lambda reply: before + line.requests[-1] * echo + before + reply + after] * 2
    )
    settings = gauge(f"socket://{line.address}", handle_local_echo=echo, timeout_ms=5000)
    indicator = wire(**settings).indicators["main"]
    assert [(await indicator.read()).mm for _ in range(3 - echo)] == [SHOWN] * (3 - echo)


async def test_a_stray_byte_is_neither_a_reply_nor_a_late_one(serve, wire):
    line = await serve(Rs485(units()))
    indicator = wire(**gauge(f"socket://{line.address}", timeout_ms=200)).indicators["main"]

    def straggling(reply):
        asyncio.get_running_loop().call_later(0.02, line.writers[0].write, b"\0")
        return reply

    line.script.extend([lambda _: b"\0", straggling, lambda reply: b"\0" + reply[:-1] + b"\0"])
    assert await failure_of(indicator.read()) is Failure.SILENT
    assert (await indicator.read()).mm == SHOWN
    assert await failure_of(indicator.read()) is Failure.GARBLED


class Rfc2217(Rs485):
    """The line behind pyserial's own server."""

    async def reply(self, reader):
        if getattr(self, "reader", None) is not reader:
            self.reader, self.manager = reader, PortManager(Loop("loop://"), self.writers[-1])
        return b"".join(self.manager.escape(await super().reply(self)))

    async def readexactly(self, count):
        data = b""
        while len(data) < count:
            data += b"".join(self.manager.filter(await self.reader.readexactly(1)))
        return data


def drop_every_packet(link):
    program = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RETURN, 0, 0, 0))
    link.setsockopt(
        socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(program))
    )


async def obeyed_after_an_outage(serve, wire, scheme, server):
    line = await serve(server({1: (plc := Controller())}))
    settings = FrameSettings(port=f"{scheme}://{line.address}")
    frame = wire(settings, REFERENCE).frame
    execute = plc.execute

    def last_before_the_outage(request):
        plc.execute = execute
        drop_every_packet(line.writers[0].get_extra_info("socket"))
        return execute(request)

    plc.execute = last_before_the_outage
    assert await failure_of(frame.load(Decimal(9500), Decimal(10))) is Failure.SILENT
    old = line.writers[0]
    old.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, SO_DETACH_FILTER, 0)
    old.write(b"\0")  # Only a connection that is gone answers this with a reset.
    await until(lambda: old.is_closing() or plc.commands)
    return plc.commands


@pytest.mark.skipif(sys.platform != "linux", reason="needs a socket filter")
async def test_a_load_that_timed_out_never_arrives(serve, wire):
    servers = {"tcp": Gateway, "socket": Rs485, "rfc2217": Rfc2217}
    outages = (obeyed_after_an_outage(serve, wire, *each) for each in servers.items())
    assert await asyncio.gather(*outages) == [[], [], []]


async def test_a_silent_unit_does_not_cost_the_others_their_connection(serve, wire):
    line = await serve(Rs485({1: Controller()}))
    port = f"socket://{line.address}"
    sensor = gauge(port, unit_id=2, timeout_ms=10)
    devices = wire(FrameSettings(port=port, timeout_ms=5000), REFERENCE, **sensor)
    for _ in range(4):
        assert await failure_of(devices.indicators["main"].read()) is Failure.SILENT
        await devices.frame.beat()
    assert len(line.writers) == 1


async def test_a_text_gauge_s_dead_connection_is_replaced(serve, wire):
    peer = await serve(Gauge())
    peer.script.extend([b""] * 4)
    settings = IndicatorSettings(
        protocol="mitutoyo-mux", port=f"socket://{peer.address}", timeout_ms=10
    )
    indicator = wire(indicators={"main": settings}).indicators["main"]
    assert [await failure_of(indicator.read()) for _ in range(4)] == [Failure.SILENT] * 4
    assert indicator.connections == 2


@pytest.mark.parametrize("scheme", ["tcp", "socket", "text"])
async def test_a_slow_device_gets_its_delay_and_its_gap(serve, wire, scheme):
    slow = {"gap_ms": 30, "connect_delay_ms": 90, "timeout_ms": 5000}
    if scheme == "text":
        peer = await serve(Gauge())
        port = f"socket://{peer.address}"
        main = IndicatorSettings(protocol="mitutoyo-mux", port=port, decimals=3, width=9, **slow)
        devices = wire(indicators={"main": main})
    else:
        peer = await serve((Gateway if scheme == "tcp" else Rs485)(units()))
        devices = wire(**gauge(f"{scheme}://{peer.address}", **slow))
    indicator = devices.indicators["main"]
    for _ in range(2):
        began = time.perf_counter()
        await indicator.read()
        assert time.perf_counter() - began >= 0.09
        await indicator.read()
        assert peer.pauses[-1] >= 0.03
        peer.cut()
        assert await failure_of(indicator.read()) is Failure.UNREACHABLE


@pytest.mark.parametrize("echo", [False, True])
async def test_a_frame_and_a_gauge_share_an_ascii_line(serve, wire, echo):
    line = await serve(AsciiLine(units() | {17: (plc := Controller())}, echo=echo))
    port = f"socket://{line.address}"
    stated = {"framing": "ascii", "data_bits": 7, "parity": "E", "handle_local_echo": echo}
    patient = {"timeout_ms": 5000, "watchdog_ms": 25_000}
    frame = FrameSettings(port=port, unit_id=17, **stated, **patient)
    devices = wire(frame, REFERENCE, **gauge(port, timeout_ms=5000))
    assert (await devices.indicators["main"].read()).mm == SHOWN
    assert line.requests == [b":010300000002FA\r\n"]
    await devices.frame.load(Decimal(9500), Decimal(10))
    await devices.frame.release()
    assert (plc.commands, plc.registers[5]) == ([(1, 1), (2, 2)], 25_000)


@pytest.mark.parametrize(
    ("reply", "failure"),
    [
        (b":01030401001238AC\r\n", Failure.GARBLED),
        (b":0103040100123AC\r\n", Failure.GARBLED),
        (b":01030401001239AC\r\n" * 2, Failure.GARBLED),
        (b":0183027A\r\n", Failure.REPORTED),
    ],
)
async def test_the_reading_after_a_bad_ascii_reply_is_right(serve, wire, reply, failure):
    line = await serve(AsciiLine(units()))
    settings = gauge(f"socket://{line.address}", framing="ascii", timeout_ms=5000)
    indicator = wire(**settings).indicators["main"]
    line.script.extend([lambda _: reply, lambda _: b":01030401001239ac\r\n"])
    assert await failure_of(indicator.read()) is failure
    assert (await indicator.read()).mm == SHOWN
