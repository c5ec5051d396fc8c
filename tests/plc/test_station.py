"""The real driver and the real bench, against the program scanning on its own beat."""

import asyncio
from contextlib import asynccontextmanager
from decimal import Decimal

import pytest

from drivers import DeviceError, Devices, FrameFault, FrameProfile, FrameSettings, FrameState
from simulators import Fault, Moment, Simulator, Wiring
from station.exchange import read_document
from station.runtime.resources import shipped
from tests.campaign import faults
from tests.plc import SOURCE
from tests.plc.machine import behind_the_simulator
from tests.plc.mutants import replacing, without_watchdog
from tests.support import examples
from tests.support.processes import PATIENCE_S
from tests.support.simulated_time import real_time, simulated_time  # noqa: F401

PROFILE = FrameProfile.model_validate(
    read_document(shipped("config") / "profiles/reference.toml", dict)
)
STROKE = Decimal(9500), Decimal(10)
FRAME_TRIPS = (Fault.GUARD, Fault.EMERGENCY_STOP, Fault.OVERLOAD, Fault.NO_CONTACT, Fault.DRIVE)


@asynccontextmanager
async def connected(source=SOURCE, rtu=False, watchdog_ms=60_000):
    with behind_the_simulator(source), Simulator(speedup=25, wiring=Wiring(rtu=rtu)) as simulator:
        simulator.mount(examples.BLOCK)
        simulator.put(examples.MANDREL)
        settings = FrameSettings(port=simulator.frame_url, timeout_ms=5000, watchdog_ms=watchdog_ms)
        devices = Devices(settings, PROFILE, {})
        try:
            yield simulator, devices.frame
        finally:
            await devices.close()


async def seen(frame, state):
    async with asyncio.timeout(PATIENCE_S):
        while (status := await frame.status()).state is not state:  # noqa: ASYNC110
            await asyncio.sleep(0.005)
    return status


@pytest.mark.parametrize("rtu", [False, True])
async def test_the_driver_runs_a_stroke(rtu):
    async with connected(rtu=rtu) as (simulator, frame):
        await frame.load(*STROKE)
        status = await seen(frame, FrameState.HOLDING)
        assert examples.near(status.force_n, 9500, tolerance=10)
        assert (status.peak_speed_mm_s, status.rated_load_n) == (10, 100_000)
        with pytest.raises(DeviceError, match="busy"):
            await frame.load(*STROKE)
        await frame.release()
        await seen(frame, FrameState.OPEN)
        assert (simulator.truth().open, simulator.truth().strokes) == (True, 1)


@pytest.mark.parametrize(
    ("source", "fault"),
    [(SOURCE, FrameFault.WATCHDOG), (without_watchdog(), FrameFault.NONE)],
    ids=["shipped", "without the watchdog"],
)
async def test_only_the_programs_watchdog_frees_a_frame_left_alone(source, fault):
    async with connected(source, watchdog_ms=40) as (simulator, frame):
        await frame.load(*STROKE)
        await asyncio.sleep(0.1)  # At least: the simulator catches up when it is asked.
        assert simulator.truth().open is (fault is FrameFault.WATCHDOG)
        assert (await frame.status()).fault is fault


def test_every_trip_spoils_its_cycle_and_no_other():
    trips = [faults.Trial(examples.GOOD, each, moment=Moment.APPROACHING) for each in FRAME_TRIPS]
    sound = [faults.Trial(size, None) for size in (examples.GOOD, examples.LARGE)]
    with behind_the_simulator():
        tally = faults.play(*trips, *sound)
    assert tally.wrongs == []
    assert [tally.counts[name] for name in ("invalid", "pass", "fail")] == [len(trips), 1, 1]


def test_a_short_campaign():
    outcomes = ("pass", "fail", "invalid")
    with behind_the_simulator():
        tally = faults.run(0, 20, until_seen=outcomes)
    assert tally.wrongs == []
    assert min(tally.counts[name] for name in outcomes) > 0


def test_an_error_in_a_scan_fails_the_whole_run():
    source = replacing("UINT_TO_DINT(ElapsedMs)) MOD 65536", "65536)")
    with pytest.raises(AssertionError, match="does not fit UINT"), behind_the_simulator(source):
        Simulator()
