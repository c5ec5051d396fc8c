import asyncio
from decimal import Decimal

import pytest

from drivers import (
    DeviceError,
    Devices,
    Failure,
    FrameFault,
    FrameProfile,
    FrameSettings,
    FrameState,
    FrameStatus,
)
from tests.drivers.peers import (
    Controller,
    failure_of,
    intact,
    lost,
    reference_profile,
    replaced,
    until,
)

LOAD, RELEASE, RESET = 1, 2, 3
STROKE = Decimal(95_000), Decimal(10)


@pytest.fixture
async def plc():
    async with Controller().listening() as peer:
        yield peer


@pytest.fixture
async def frame(plc):
    settings = FrameSettings(port=f"tcp://{plc.address}", timeout_ms=400)
    devices = Devices(settings, FrameProfile.model_validate(reference_profile()), {})
    yield devices.frame
    await devices.close()


def writes(plc):
    return [request for request in plc.requests if request[0] == 16]


async def test_status_is_one_read(plc, frame):
    plc.registers[100:] = [7, 0, 3, 1, 4, 1, 0x7318, 0xFFFF, 0xFFFE, 998, 1, 0x737D, 5, 9, 1, 0]
    assert await frame.status() == FrameStatus(
        FrameState.HOLDING,
        FrameFault.OVERLOAD,
        guard_closed=True,
        emergency_stop=False,
        force_n=Decimal(9500),
        position_mm=Decimal("-0.002"),
        peak_speed_mm_s=Decimal("9.98"),
        peak_force_n=Decimal("9510.1"),
        presses=9,
        rated_load_n=Decimal(65_536),
        current=False,
    )
    assert plc.requests == [bytes.fromhex("03 0064 0010")]
    assert (await frame.status()).current


async def test_commands_follow_the_controllers_number_and_wrap(plc, frame):
    plc.registers[100] = 65_534
    await frame.load(*STROKE)
    await frame.release()
    await frame.reset()
    assert writes(plc)[0] == bytes.fromhex("10 0000 0006 0c ffff 0001 00017318 03e8 03e8")
    assert plc.commands == [(65_535, LOAD), (1, RELEASE), (2, RESET)]


async def test_each_heartbeat_differs(plc, frame):
    await frame.beat()
    await frame.beat()
    assert [request[:6] for request in plc.requests] == [bytes.fromhex("10 000a 0001 02")] * 2
    assert plc.requests[0] != plc.requests[1]


@pytest.mark.parametrize(("answer", "words"), [(1, "busy"), (2, "guard"), (3, "range")])
async def test_a_refusal_is_put_in_words(plc, frame, answer, words):
    plc.answer = answer
    with pytest.raises(DeviceError, match=words) as caught:
        await frame.load(*STROKE)
    assert caught.value.failure is Failure.REFUSED


@pytest.mark.parametrize("speed", ["656", "-1", "NaN", "Infinity"])
async def test_a_value_beyond_its_register_is_not_sent(plc, frame, speed):
    assert await failure_of(frame.load(Decimal(1), Decimal(speed))) is Failure.REFUSED
    assert not writes(plc)
    assert (await frame.status(), await frame.status())[1].current


@pytest.mark.parametrize(
    ("spoil", "failure"),
    [
        (lost, Failure.SILENT),
        (replaced(b"\x83\x02"), Failure.REPORTED),
        (replaced(b"\x83"), Failure.GARBLED),
        (replaced(b"\x03\x02\x00\x00"), Failure.GARBLED),
        (replaced(b"\x03\x20\x00\x00"), Failure.GARBLED),
        (replaced(b"\x04\x20" + bytes(32)), Failure.GARBLED),
        (replaced(b"\x03\x20" + b"\x09" * 32), Failure.GARBLED),
        (lambda reply: reply[:6] + b"\x02" + reply[7:], Failure.GARBLED),
        (lambda reply: reply[:-3], Failure.GARBLED),
        (lambda reply: b"HTTP/1.1 400 Bad Request\r\n", Failure.GARBLED),
    ],
)
async def test_a_bad_reply_is_an_error_and_is_not_retried(plc, frame, spoil, failure):
    plc.registers[100] = 0x0909
    plc.script.append(spoil)
    assert await failure_of(frame.status()) is failure
    assert len(plc.requests) == 1
    assert (await frame.status()).state is FrameState.OPEN


async def test_a_wrong_write_echo_is_garbled(plc, frame):
    plc.script.append(replaced(bytes.fromhex("10 000b 0001")))
    assert await failure_of(frame.beat()) is Failure.GARBLED


async def test_a_late_reply_is_not_taken_for_the_next(plc, frame):
    plc.gate.clear()
    assert await failure_of(frame.status()) is Failure.SILENT
    plc.registers[113] = 4
    plc.gate.set()
    assert (await frame.status()).presses == 4


async def test_a_dead_connection_is_replaced(plc, frame):
    plc.script.extend([lost] * 3)
    assert [await failure_of(frame.beat()) for _ in range(3)] == [Failure.SILENT] * 3
    await frame.beat()
    assert len(plc.writers) == 2


@pytest.mark.parametrize("cut", [False, True])
async def test_a_load_whose_reply_is_lost_runs_once(plc, frame, cut):
    plc.script.extend([intact, lambda reply: (cut and plc.cut()) or b""])
    await frame.load(*STROKE)
    assert len(writes(plc)) == 1
    assert plc.commands == [(1, LOAD)]


async def test_a_lost_load_is_not_repeated_but_a_release_is(plc, frame):
    plc.deaf_writes = 2
    await frame.status()
    assert await failure_of(frame.load(*STROKE)) is Failure.SILENT
    assert not (await frame.status()).current
    await frame.release()
    assert plc.commands == [(3, RELEASE)]
    assert (await frame.status()).current


async def test_a_release_whose_number_is_taken_is_sent_again(plc, frame):
    await frame.load(*STROKE)
    plc.registers[100] = 2
    await frame.release()
    assert plc.commands == [(1, LOAD), (3, RELEASE)]


async def test_release_follows_a_cancelled_load_ahead_of_polls(plc, frame):
    plc.script.extend([intact, lambda reply: plc.gate.clear() or reply])
    load = asyncio.create_task(frame.load(*STROKE))
    await until(lambda: plc.commands)
    polls = asyncio.gather(frame.status(), frame.status(), frame.beat())
    await asyncio.sleep(0)
    release = asyncio.create_task(frame.release())
    await asyncio.sleep(0)
    load.cancel()
    plc.gate.set()
    await asyncio.gather(release, polls)
    assert plc.commands == [(1, LOAD), (2, RELEASE)]
    assert plc.requests[2] == writes(plc)[1]


@pytest.mark.parametrize("cancel", [True, False])
async def test_a_release_at_any_moment_of_a_load_has_the_last_word(plc, frame, cancel):
    for steps in range(40):
        load = asyncio.create_task(frame.load(*STROKE))
        poll = asyncio.create_task(frame.status())
        for _ in range(steps + 1):
            await asyncio.sleep(0)
        if cancel:
            load.cancel()
        await frame.release()
        await asyncio.gather(load, return_exceptions=True)
        await poll
        assert plc.commands[-1][1] == RELEASE
    assert LOAD in dict(plc.commands).values()
    assert len(writes(plc)) == len(plc.commands)


async def test_a_release_does_not_wait_for_the_answer_to_a_reset(plc, frame):
    plc.deaf_writes = 1
    reset = asyncio.create_task(frame.reset())
    await until(lambda: writes(plc))
    await frame.release()
    assert await failure_of(reset) is Failure.REFUSED
    assert plc.commands == [(2, RELEASE)]


async def test_a_restart_is_reported_once_and_stops_a_load(plc, frame):
    await frame.release()
    plc.registers[:] = [0] * 116
    assert await failure_of(frame.load(*STROKE)) is Failure.STALE
    assert await failure_of(frame.status()) is Failure.STALE
    assert (await frame.status()).current
    await frame.load(*STROKE)
    assert plc.commands == [(1, RELEASE), (2, LOAD)]


async def test_a_clock_that_stands_still_is_stale(plc, frame):
    plc.ticking = False
    await frame.status()
    await asyncio.sleep(0.55)
    assert await failure_of(frame.status()) is Failure.STALE
    plc.ticking = True
    assert (await frame.status()).current


async def test_a_controller_that_is_gone_is_unreachable():
    async with Controller().listening() as plc:
        settings = FrameSettings(port=f"tcp://{plc.address}")
    devices = Devices(settings, FrameProfile.model_validate(reference_profile()), {})
    assert await failure_of(devices.frame.release()) is Failure.UNREACHABLE
    await devices.close()
