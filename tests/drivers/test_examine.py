import errno
import os

import pytest
import serial

from drivers import FrameSettings, IndicatorSettings, examine
from tests.drivers.peers import Controller, Gateway, Peer, Registers, Rs485, Talker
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
