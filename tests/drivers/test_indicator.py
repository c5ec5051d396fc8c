import asyncio
import os
from decimal import Decimal

import pytest
from pydantic import ValidationError

from drivers import DeviceError, Devices, Failure, IndicatorSettings
from tests.drivers.peers import Gauge, failure_of, until


def mux(port, **settings):
    return IndicatorSettings(protocol="mitutoyo-mux", port=port, **{"timeout_ms": 5000} | settings)


@pytest.fixture
async def gauge():
    async with Gauge().listening() as peer:
        yield peer


@pytest.fixture
async def connect(gauge):
    made = []

    def indicator(**settings):
        made.append(Devices(None, None, {"main": mux(f"socket://{gauge.address}", **settings)}))
        return made[-1].indicators["main"]

    yield indicator
    for devices in made:
        await devices.close()


@pytest.mark.parametrize(
    ("settings", "raw", "mm", "step"),
    [
        ({}, b"01A+0001.200\r", "1.200", "0.001"),
        ({"direction": -1}, b"01A+001.2000\r", "-1.2000", "0.0001"),
        ({"direction": -1}, b"01A+0000.000\r", "0.000", "0.001"),
        ({"unit": "inch"}, b"01A+00.50000\r", "12.700000", "0.000254"),
        ({"decimals": 5}, b"01A+00.50000\r", "0.50000", "0.00001"),
    ],
)
async def test_readings_are_exact_millimetres(gauge, connect, settings, raw, mm, step):
    gauge.script.extend([raw] * 3)
    reading = await connect(**settings).read()
    assert (str(reading.mm), str(reading.step_mm), reading.raw) == (mm, step, raw)
    assert set(gauge.requests) == {b"1\r"}


async def test_decimals_latch_from_agreeing_frames_and_outlive_a_reconnect(gauge, connect):
    indicator = connect()
    gauge.script.append(b"01A+000.0123\r")
    assert await failure_of(indicator.read()) is Failure.GARBLED
    assert (await indicator.read()).step_mm == Decimal("0.001")
    gauge.cut()
    assert await failure_of(indicator.read()) is Failure.UNREACHABLE
    gauge.script.append(b"01A+000.0123\r")
    assert await failure_of(indicator.read()) is Failure.UNIT_CHANGED
    assert indicator.connections == 2


async def test_inch_mode_is_refused_and_not_latched(gauge, connect):
    indicator = connect()
    gauge.script.extend([b"01A+00.01235\r"] * 3)
    assert await failure_of(indicator.read()) is Failure.UNIT_CHANGED
    assert (await indicator.read()).mm == Decimal("0.006")


@pytest.mark.parametrize(
    ("raw", "failure"),
    [
        (b"911\r", Failure.REPORTED),
        (b"01A+0009.999\r" * 2, Failure.GARBLED),
        (b"01A+00", Failure.GARBLED),
        (b"7" * 5000, Failure.GARBLED),
    ],
    ids=["error", "doubled", "unfinished", "endless"],
)
async def test_the_reading_after_a_bad_one_is_right(gauge, connect, raw, failure):
    indicator = connect(decimals=3, width=9, timeout_ms=500)
    gauge.script.append(raw)
    assert await failure_of(indicator.read()) is failure
    assert (await indicator.read()).mm == Decimal("0.002")


async def test_late_and_unasked_frames_are_discarded(gauge, connect):
    indicator = connect(decimals=3, width=9, timeout_ms=500)
    gauge.gate.clear()
    assert await failure_of(indicator.read()) is Failure.SILENT
    gauge.gate.set()
    assert (await indicator.read()).mm == Decimal("0.002")
    gauge.writers[0].write(b"01A+0009.999\r")
    assert (await indicator.read()).mm == Decimal("0.003")


async def test_a_cancelled_read_leaves_the_line_in_step(gauge, connect):
    indicator = connect(decimals=3, width=9)
    gauge.gate.clear()
    first = asyncio.create_task(indicator.read())
    await until(lambda: gauge.requests)
    first.cancel()
    gauge.gate.set()
    assert (await indicator.read()).mm == Decimal("0.002")


async def test_channels_share_a_port_until_it_is_closed(gauge):
    port = f"socket://{gauge.address}"
    devices = Devices(None, None, {"a": mux(port), "b": mux(port, channel=2)})
    readings = await asyncio.gather(*(each.read() for each in devices.indicators.values()))
    await devices.close()
    assert [reading.raw[:3] for reading in readings] == [b"01A", b"02A"]
    assert len(gauge.writers) == 1
    assert await failure_of(devices.indicators["a"].read()) is Failure.UNREACHABLE


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.usefixtures("real_time")
async def test_a_local_port_is_read_until_it_is_unplugged():
    far, near = os.openpty()
    devices = Devices(None, None, {"main": mux(os.ttyname(near), decimals=3, width=9)})
    indicator = devices.indicators["main"]
    reading = asyncio.create_task(indicator.read())
    assert await asyncio.to_thread(os.read, far, 16) == b"1\r"
    for byte in b"01A-0003.210\r":
        os.write(far, bytes([byte]))
    assert (await reading).mm == Decimal("-3.210")
    os.close(far)
    assert await failure_of(indicator.read()) is Failure.UNREACHABLE
    os.close(near)
    await devices.close()


async def test_a_missing_port_is_unreachable(tmp_path):
    devices = Devices(None, None, {"main": mux(str(tmp_path / "absent"))})
    assert await failure_of(devices.indicators["main"].read()) is Failure.UNREACHABLE
    assert devices.indicators["main"].connections == 0
    await devices.close()


def test_impossible_wiring_is_refused():
    with pytest.raises(ValidationError, match="mitutoyo-mux"):
        IndicatorSettings(protocol="mux", port="COM3")
    with pytest.raises(ValidationError, match="socket://host:port"):
        mux("socket://127.0.0.1")
    with pytest.raises(DeviceError, match="same line settings"):
        Devices(None, None, {"a": mux("COM3"), "b": mux("COM3", baud=2400)})
