import asyncio
import errno
import os

import pytest
import serial

from drivers import FrameProfile, FrameSettings, IndicatorProfile, IndicatorSettings, examine
from simulators import Simulator, Wiring
from tests.drivers.peers import (
    AsciiLine,
    Controller,
    Gateway,
    Peer,
    Registers,
    Rs485,
    Talker,
    profile,
)
from tests.drivers.test_modbus import ALTERNATIVE, REFERENCE, gauge, owen, thermometer


def mux(port, **more):
    return IndicatorSettings(protocol="mitutoyo-mux", port=port, **more)


def controller(rated=(0, 50_000), **traits):
    plc = Controller()
    plc.registers[103], plc.registers[114:116] = 1, rated
    vars(plc).update(traits)
    return plc


async def cause_for(frame=None, frame_profile=REFERENCE, indicators=None, **more):
    (found,) = await examine(frame, frame_profile, indicators or {}, **more)
    assert not found.ok
    return found.cause


async def test_all_is_reported_at_once_and_nothing_is_written(serve, tmp_path):
    line = await serve(Rs485({1: controller(), 2: Registers(3, {0: [201, 215]})}))
    talker = await serve(Talker(b"1\r", b"01A+0012.345\r"))
    port = f"socket://{line.address}"
    indicators = {
        "main": mux(f"socket://{talker.address}"),
        "lost": mux(str(tmp_path / "absent")),
        "dial": IndicatorSettings(protocol="keyboard"),
    }
    report = await examine(
        FrameSettings(port=port), REFERENCE, indicators, **thermometer(port, unit_id=2)
    )
    assert [(found.device, found.ok) for found in report] == [
        ("frame", True),
        ("indicator main", True),
        ("indicator lost", False),
        ("indicator dial", True),
        ("thermometer", True),
    ]
    assert "rated 50000 N, guard closed" in report[0].seen
    assert (report[1].seen, report[4].seen) == ("12.345 mm", "block 20.1 °C, part 21.5 °C")
    assert "no such port" in report[2].cause
    assert ({request[1] for request in line.requests}, set(talker.requests)) == ({3}, {b"1\r"})


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
async def test_a_busy_port(stack):
    far, near = os.openpty()
    stack.callback(os.close, far)
    stack.callback(os.close, near)
    with serial.Serial(os.ttyname(near), exclusive=True):
        assert "busy" in await cause_for(indicators={"main": mux(os.ttyname(near))})


@pytest.mark.skipif(not hasattr(os, "geteuid"), reason="needs POSIX permissions")
async def test_a_forbidden_port(tmp_path, monkeypatch):
    def denied(_port):
        raise serial.SerialException(errno.EACCES, "could not open port")

    (port := tmp_path / "tty").touch(mode=0)
    if os.geteuid() == 0:  # No mode keeps root out.
        monkeypatch.setattr(serial.Serial, "open", denied)
    assert "no permission" in await cause_for(indicators={"main": mux(str(port))})


@pytest.mark.parametrize("scheme", ["tcp", "socket", "rfc2217"])
@pytest.mark.usefixtures("real_time")
async def test_a_refused_connection(scheme):
    async with Peer().listening() as gone:
        frame = FrameSettings(port=f"{scheme}://{gone.address}", timeout_ms=5000)
    assert "refused" in await cause_for(frame)


@pytest.mark.parametrize(
    ("protocol", "asked", "reply", "cause"),
    [
        ("mahr-c1202", b"M1?\r", b"", "menu is not open"),
        ("opto-rs", b"?\r", b"+0\xb1\xb2.3\xb45\x8d", "Wrong parity"),
        ("mitutoyo-mux", b"1\r", b"01A+00.48600\r", "Wrong unit:"),
        ("starrett-iq", b"R\r", b"+ 0.48600, IN\r\n", "Wrong unit:"),
        ("mitutoyo-idh", b"GA00\r\n", b"GX00,+0016.2345\r\n", "hold mode"),
        ("mitutoyo-mux", b"1\r", b"+012.345\r", "Check the protocol"),
    ],
)
async def test_a_text_indicator(serve, protocol, asked, reply, cause):
    talker = await serve(Talker(asked, reply))
    settings = IndicatorSettings(protocol=protocol, port=f"socket://{talker.address}")
    assert cause in await cause_for(indicators={"main": settings})
    assert set(talker.requests) == {asked}


@pytest.mark.parametrize(
    ("units", "frame_profile", "cause"),
    [
        ({1: controller(rated=(50_000, 0))}, REFERENCE, "Wrong word order"),
        ({1: controller(ticking=False)}, REFERENCE, "clock stands still"),
        ({1: Registers(3, {100: [0] * 16})}, REFERENCE, "Wrong register map"),
        ({1: Registers(3, {100: [0] * 16})}, ALTERNATIVE, "Wrong register map"),
        ({3: controller()}, REFERENCE, "set unit_id = 3"),
        ({0: controller()}, REFERENCE, "set unit_id = 0"),
        ({}, REFERENCE, "Wrong unit id, or"),
    ],
)
async def test_a_frame_behind_a_gateway(serve, units, frame_profile, cause):
    gateway = await serve(Gateway(units))
    frame = FrameSettings(port=f"tcp://{gateway.address}", timeout_ms=5000)
    assert cause in await cause_for(frame, frame_profile)
    assert {request[1] for request in gateway.requests} <= {3, 4}


@pytest.mark.parametrize(
    ("wired", "name", "line", "cause"),
    [
        (gauge, "indicator-int32", Rs485({1: Registers(4, {0x37: [4665, 0]})}), "word order"),
        (gauge, "indicator-int32", Rs485({2: Registers(4, {0x37: [0, 1]})}), "set unit_id = 2"),
        (gauge, "indicator-int32", Rs485({}, echo=True), "handle_local_echo = true"),
        (thermometer, "owen-mv110-8a", Rs485({1: owen(*[(0, 0, 0x41A0)] * 2)}), "word order"),
        (thermometer, "owen-mv110-8a", Rs485({1: owen((0xF00D, 0, 0), (0, 0, 0))}), "its probe"),
    ],
    ids=["swapped", "unit id", "echo", "swapped float", "open probe"],
)
async def test_a_sensor_on_rtu(serve, wired, name, line, cause):
    await serve(line)
    assert cause in await cause_for(**wired(f"socket://{line.address}", name, timeout_ms=250))


async def test_settings_that_clash_are_reported_for_each_device_on_the_port():
    report = await examine(FrameSettings(port="COM3"), REFERENCE, {"main": mux("COM3")})
    assert ["both Modbus and" in found.seen for found in report] == [True, True]


def slipped(by=0, heartbeat=10, **status):
    content = profile("reference") | {"heartbeat": {"address": heartbeat}}
    for role, field in content["status"].items():
        if role != "table":
            field["address"] = status.get(role, field["address"] + by)
    return FrameProfile.model_validate(content)


@pytest.mark.parametrize(
    ("frame_profile", "fault", "cause"),
    [
        (slipped(by=1), 0, "off by one: with each address 1 lower it reads open"),
        (slipped(by=-1), 0, "off by one: with each address 1 higher it reads open"),
        (slipped(by=40_001), 0, '"holding" and 100 for 40101'),
        (slipped(rated_load_n=115), 0, "off by one: with rated_load_n at 114"),
        (slipped(force_n=106), 0, "force_n and position_mm overlap"),
        (slipped(heartbeat=200), 0, "Wrong heartbeat address"),
        (slipped(heartbeat=5), 0, "heartbeat and the command overlap"),
        (slipped(heartbeat=11), 1, "heartbeat's address"),
    ],
    ids=range(8),
)
async def test_a_slip_in_a_frame_s_addresses(serve, frame_profile, fault, cause):
    plc = controller()
    plc.registers[104] = fault
    gateway = await serve(Gateway({1: plc}))
    frame = FrameSettings(port=f"tcp://{gateway.address}", timeout_ms=5000)
    found = await cause_for(frame, frame_profile)
    assert cause in found
    assert "order" not in found
    assert {request[1] for request in gateway.requests} <= {3, 4}


async def examined_gauge(serve, words, **length):
    gateway = await serve(Gateway({1: Registers(3, {9: words})}))
    own = IndicatorProfile(length_mm={"type": "int32", "scale": "0.001"} | length, step_mm="0.001")
    wired = gauge(f"tcp://{gateway.address}", timeout_ms=5000)
    (found,) = await examine(None, None, **wired | {"indicator_profiles": {"main": own}})
    return found


FLOAT = {"type": "float32", "scale": 1}


@pytest.mark.parametrize(
    ("words", "length", "cause"),
    [
        ([0, 0, 4665, 0], {"address": 11}, "1 lower it reads 4.665 mm"),
        ([0, 0, 4665, 0], {"address": 9}, "1 higher it reads 4.665 mm"),
        ([0, 0xFFFF, 0xEDC7], {"address": 9}, "1 higher it reads -4.665 mm"),
        ([0, 4665], {"address": 10}, "1 lower it reads 4.665 mm"),
        ([0, 4665], {"address": 40_010}, "9 for 40010 it reads 4.665 mm"),
        ([0x2506, 0xC13F], {"address": 9, **FLOAT}, 'and byte_order = "low-first" it reads 1.508'),
        ([0xC03F, 0], {"address": 9, **FLOAT, "word_order": "low-first"}, "it reads 1.500"),
        ([0x2506, 0x2506], {"address": 9, **FLOAT}, "Wrong register map"),
    ],
)
async def test_a_slip_in_a_gauge_s_profile(serve, words, length, cause):
    assert cause in (await examined_gauge(serve, words, **length)).cause


@pytest.mark.parametrize(
    ("words", "seen"),
    [([3, 0, 0, 0], "0.000 mm"), ([3, 0, 256, 0], "0.256 mm"), ([0, 0x7FFF, 0xFFFF], "over range")],
)
async def test_a_right_profile_is_not_blamed(serve, words, seen):
    found = await examined_gauge(serve, words, address=10)
    assert (found.ok, found.seen) == (True, seen)


async def test_the_framing_that_a_device_answers_is_named(serve):
    async def cause(scheme, server, **more):
        peer = await serve(server({1: controller()}))
        found = await cause_for(FrameSettings(port=f"{scheme}://{peer.address}", **more))
        return found.replace(peer.address, "host").partition("Set ")[2]

    assert await asyncio.gather(
        cause("tcp", Rs485),
        cause("tcp", AsciiLine),
        cause("socket", AsciiLine),
        cause("socket", Gateway),
        cause("socket", Rs485, framing="ascii"),
    ) == [
        'port = "socket://host".',
        'port = "socket://host", framing = "ascii".',
        'framing = "ascii".',
        'port = "tcp://host".',
        'framing = "rtu".',
    ]


async def test_unit_zero_behind_a_gateway_is_a_broadcast(serve):
    gateway = await serve(Gateway({40: controller()}))
    frame = FrameSettings(port=f"tcp://{gateway.address}", unit_id=0, timeout_ms=5000)
    assert "broadcast" in await cause_for(frame)


async def test_two_adapters_that_both_fail_may_have_swapped(tmp_path):
    with Simulator(pty=True) as one, Simulator(wiring=Wiring("starrett-iq"), pty=True) as other:
        for number, simulator in enumerate((one, other)):
            (tmp_path / f"ttyUSB{number}").symlink_to(simulator.indicator_url)

        async def causes(*protocols):
            gauges = {
                protocol: IndicatorSettings(protocol=protocol, port=f"{tmp_path}/ttyUSB{n}")
                for n, protocol in enumerate(protocols)
            }
            return [each.cause for each in await examine(None, None, gauges)]

        assert await causes("mitutoyo-mux", "starrett-iq") == [None, None]
        assert all("swapped" in cause for cause in await causes("starrett-iq", "mitutoyo-mux"))


async def test_a_host_and_port_with_no_scheme_gets_a_hint(serve):
    gateway = await serve(Gateway({1: controller()}))
    (found,) = await examine(FrameSettings(port=gateway.address), REFERENCE, {})
    assert f"tcp://{gateway.address} for Modbus TCP" in found.seen
    assert f"socket://{gateway.address} for a serial device server" in found.seen
    assert "Check its name" in found.cause
