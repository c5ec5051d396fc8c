"""Each text protocol through a socket, and the latch on its format."""

from decimal import Decimal

import pytest
from pydantic import ValidationError

from drivers import DeviceError, Exchange, Failure, IndicatorSettings
from tests.drivers.peers import Talker, failure_of

CUSTOM = {"request": "\x05", "pattern": r"D(?P<value>[+-]\d+)", "terminator": "\n"}
INCH = {"unit": "inch"}


@pytest.fixture
def talking(serve, wire):
    async def connect(protocol, asked, usual, **more):
        gauge = await serve(Talker(asked, usual))
        port = f"socket://{gauge.address}"
        settings = IndicatorSettings(protocol=protocol, port=port, timeout_ms=5000, **more)
        gauge.devices = wire(indicators={"main": settings})
        return gauge, gauge.devices.indicators["main"]

    return connect


@pytest.mark.parametrize(
    ("protocol", "more", "asked", "reply", "mm", "step"),
    [
        ("mitutoyo-mux", {"channel": 4}, b"4\r", b"04A+000012.345\r", "12.345", "0.001"),
        ("mitutoyo-idh", {}, b"GA00\r\n", b"GN00,+0016.2345\r\n", "16.2345", "0.0001"),
        (
            "mitutoyo-idh",
            {"channel": 7} | INCH,
            b"GA07\r\n",
            b"GN07,+000.50000\r\n",
            "12.7",
            "0.000254",
        ),
        ("opto-rs", {}, b"?\r", b"+012.345\r", "12.345", "0.001"),
        ("opto-rs", INCH, b"?\r", b"-0.50000\r", "-12.7", "0.000254"),
        ("heidenhain-nd", {}, b"\x02", b"-      5.23  =A\r\n\n", "-5.23", "0.01"),
        ("heidenhain-nd", {}, b"\x02", b'+   0.50000 "  \r\n', "12.7", "0.000254"),
        (
            "keyence-dl",
            {"channel": 2},
            b"M0\r\n",
            b"M0,+001.2345,-000.0120\r\n",
            "-0.012",
            "0.0001",
        ),
        ("mahr-c1202", {"channel": 2}, b"M2?\r", b"2 +00345.6 um\r", "0.3456", "0.0001"),
        ("mahr-c1202", INCH, b"M1?\r", b"1 +012.345 mm\r", "12.345", "0.001"),
        ("starrett-iq", {}, b"R\r", b"- 0.50000, IN\r\n", "-12.7", "0.000254"),
        ("custom", CUSTOM | {"scale": "0.0005"}, b"\x05", b"D+000250\n", "0.125", "0.0005"),
    ],
)
async def test_exact_millimetres(talking, protocol, more, asked, reply, mm, step):
    gauge, indicator = await talking(protocol, asked, reply, **more)
    reading = await indicator.read()
    assert (reading.mm, reading.step_mm) == (Decimal(mm), Decimal(step))
    assert set(gauge.requests) == {asked}


async def test_over_range_is_no_length(talking):
    _, indicator = await talking("keyence-dl", b"M0\r\n", b"M0,+999.9999\r\n")
    assert (await indicator.read()).mm is None


@pytest.mark.parametrize("short", [b"01A+001.345\r", b"01A+0012.35\r"])
async def test_a_lost_digit_is_caught_by_the_latched_width(talking, short):
    gauge, indicator = await talking("mitutoyo-mux", b"1\r", b"01A+0012.345\r")
    await indicator.read()
    gauge.script.append(short)
    assert await failure_of(indicator.read()) is Failure.GARBLED


@pytest.mark.parametrize(
    ("protocol", "asked", "in_mm", "in_inch"),
    [
        ("mitutoyo-mux", b"1\r", b"01A+0012.700\r", b"01A+000.5000\r"),
        ("starrett-iq", b"R\r", b"+  12.700, MM\r\n", b"+  0.5000, IN\r\n"),
    ],
)
async def test_the_latch_moves_only_towards_the_unit_of_the_settings(
    talking, protocol, asked, in_mm, in_inch
):
    gauge, indicator = await talking(protocol, asked, in_inch)
    await indicator.read()
    gauge.usual = in_mm
    assert {await failure_of(indicator.read()) for _ in range(9)} == {Failure.UNIT_CHANGED}
    assert ((await indicator.read()).mm, indicator.connections) == (Decimal("12.7"), 2)
    gauge.usual = in_inch
    assert {await failure_of(indicator.read()) for _ in range(30)} == {Failure.UNIT_CHANGED}


async def test_millimetres_are_not_taken_for_inches(talking):
    _, indicator = await talking("mitutoyo-mux", b"1\r", b"01A+0012.700\r", **INCH)
    assert await failure_of(indicator.read()) is Failure.UNIT_CHANGED


async def test_an_unpadded_custom_gauge_may_change_its_width(talking):
    gauge, indicator = await talking("custom", b"\x05", b"D+9\n", **CUSTOM, padded=False)
    await indicator.read()
    gauge.usual = b"D+10\n"
    assert (await indicator.read()).mm == 10


async def test_a_value_held_by_the_button_is_passed_over(talking):
    gauge, indicator = await talking("opto-rs", b"?\r", b"+001.000\r")
    await indicator.read()
    gauge.writers[0].write(b"+009.999\r")
    gauge.script.append(b"+009.999\r")
    assert (await indicator.read()).mm == 1


async def test_switching_on_counts_as_a_new_connection(talking):
    gauge, indicator = await talking("opto-rs", b"?\r", b"+001.000\r")
    await indicator.read()
    gauge.writers[0].write(b"SY289.1\r")
    assert ((await indicator.read()).mm, indicator.connections) == (1, 2)


async def test_the_last_twelve_frames_are_kept(talking):
    gauge, indicator = await talking("mitutoyo-mux", b"1\r", b"01A+0012.345\r")
    for _ in range(8):
        await indicator.read()
    pair = Exchange(sent=True, data=b"1\r"), Exchange(sent=False, data=gauge.usual)
    assert gauge.devices.traffic() == {f"socket://{gauge.address}": pair * 6}


def test_a_keyboard_is_no_device(wire):
    keyboard = IndicatorSettings(protocol="keyboard", unit="inch", direction=-1)
    assert (keyboard.step_mm, keyboard.hold_s) == (Decimal("0.001"), 20)
    assert wire(indicators={"main": keyboard}).indicators == {}


@pytest.mark.parametrize(
    ("protocol", "more", "complaint"),
    [
        ("keyboard", {}, "no use for port"),
        ("keyboard", {"port": "", "hold_s": 121}, "120"),
        ("starrett-iq", {"port": ""}, "usb:SERIALNUMBER"),
        ("starrett-iq", {"port": "tcp://gauge:1"}, "rfc2217://host:port"),
        ("starrett-iq", {"scale": 2}, "no use for scale"),
        ("mahr-c1202", {"channel": 4}, "1 to 3"),
        ("opto-rs-simplex", {"port": "socket://gauge:1"}, "needs DTR"),
        ("modbus", {}, "needs a profile"),
        ("modbus", {"profile": "p", "unit_id": 0}, "1 to 247"),
        ("modbus", {"profile": "p"} | INCH, "inches a count"),
        ("custom", {}, "needs a request and a pattern"),
        ("custom", CUSTOM | {"pattern": "(?P<value>"}, "not a regular expression"),
        ("custom", CUSTOM | {"pattern": r"(\d+)"}, "group named value"),
        ("custom", CUSTOM | {"request": "Я"}, "only the characters"),
        ("custom", CUSTOM | {"terminator": r"\r"}, "double quotes"),
    ],
)
def test_settings_that_cannot_work_are_refused(protocol, more, complaint):
    with pytest.raises(ValidationError, match=complaint):
        IndicatorSettings(protocol=protocol, **{"port": "COM3"} | more)


def test_one_port_has_one_line(wire):
    both = {
        name: IndicatorSettings(protocol=name, port="COM3") for name in ("opto-rs", "keyence-dl")
    }
    with pytest.raises(DeviceError, match="same line"):
        wire(indicators=both)
