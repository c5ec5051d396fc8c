"""A cylinder behind a valve."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from simulators import Cable, Fault, Moment, Simulator
from tests.support import examples
from tests.support.examples import codes
from tests.support.processes import wait_for
from tests.support.rigs import LOAD_N, VALVE, ZERO_STROKES, remains, workshop_with
from tests.support.service import furnish, running
from tests.support.workshop import until

ON_ONE_LINE = replace(VALVE, rtu=True, protocol="modbus", transmitter="owen-mv110-1td")
WIREN_BOARD = replace(VALVE, module="wirenboard-mr6", transmitter="seneca-z-sg")


def cause(record):
    return record.verdict.outcome, codes(record.verdict.reasons)[0]


@pytest.mark.parametrize("wiring", [VALVE, WIREN_BOARD, ON_ONE_LINE])
async def test_a_good_and_a_bad_bush_with_the_watchdog_set_first(store, wiring):
    async with workshop_with(wiring, store) as shop:
        await shop.make_ready()
        for size, outcome in (34.072, "pass"), (34.038, "fail"):
            record = await shop.measure(size)
            assert record.verdict.outcome == outcome, record.verdict.reasons
            assert examples.near(examples.values(record)["outside_diameter"], size)
        truth = shop.simulator.truth()
        assert (truth.strokes, truth.unguarded, truth.loaded) == (ZERO_STROKES + 2, 0, False)


@pytest.mark.parametrize("wiring", [VALVE, WIREN_BOARD])
async def test_a_module_that_forgot_its_watchdog_is_set_again_or_never_switched(store, wiring):
    async with workshop_with(wiring, store) as shop:
        await shop.make_ready()
        shop.simulator.inject(Fault.MODULE_RESET)
        assert (await shop.measure()).verdict.outcome == "pass"
        shop.simulator.inject(Fault.MODULE_RESET)
        shop.simulator.inject(Fault.DEAF_MODULE)
        record = await shop.measure()
        assert cause(record) == ("invalid", "valve_module_fault")
        assert "watchdog cannot be set" in str(record.verdict.reasons[0])
        await shop.blocked_by("valve_module_fault")
        truth = shop.simulator.truth()
        assert (truth.strokes, truth.unguarded) == (ZERO_STROKES + 1, 0)


@pytest.mark.parametrize(
    ("fault", "moment", "code"),
    [
        (Fault.STUCK_VALVE, Moment.NOW, "no_load"),
        (Fault.BROKEN_CELL, Moment.BUILDING, "load_cell_fault"),
        (Fault.FROZEN_CELL, Moment.NOW, "no_load"),
        (Fault.GUARD, Moment.HOLDING, "frame_let_go"),
        (Fault.MODULE_RESET, Moment.BUILDING, "frame_watchdog"),
        (Fault.SAGGING, Moment.NOW, "load_out_of_band"),
    ],
)
async def test_a_fault_gives_no_verdict_and_the_valve_goes_off(store, fault, moment, code):
    times = {"stroke_timeout_ms": 1500, "settle_timeout_ms": 300}
    async with workshop_with(VALVE, store, {"frame": {"hold_ms": 100}}, **times) as shop:
        await shop.make_ready()
        shop.simulator.inject(fault, moment)
        assert cause(await shop.measure()) == ("invalid", code)
        assert shop.simulator.truth().outputs == set()
        await until(lambda: shop.simulator.truth().open)


@pytest.mark.parametrize(
    ("share", "speed_mm_s", "code"),
    [(0.95, 10, "load_out_of_band"), (1.5, 10, "frame_overload"), (1, 20, "speed_out_of_band")],
)
async def test_a_regulator_or_a_throttle_that_is_set_wrong(store, share, speed_mm_s, code):
    async with workshop_with(VALVE, store, stroke_timeout_ms=1500) as shop:
        await shop.make_ready()
        shop.simulator.adjust(opening_mm=3)
        shop.simulator.regulate(share * LOAD_N, speed_mm_s)
        assert cause(await shop.measure()) == ("invalid", code)
        await until(lambda: shop.simulator.truth().open)


@pytest.mark.parametrize("fault", [Fault.STUCK_VALVE, Fault.WELDED_RELAY])
async def test_a_load_that_stays_on_is_told_and_needs_a_reset(store, fault):
    async with workshop_with(VALVE, store) as shop:
        await shop.make_ready()
        shop.simulator.inject(fault, Moment.HOLDING)
        assert cause(await shop.measure()) == ("invalid", "frame_loaded")
        assert shop.simulator.truth().loaded
        await shop.blocked_by("frame_loaded")
        assert not shop.bench.view().can_reset
        shop.simulator.heal()
        await shop.blocked_by("frame_drive")
        await shop.bench.reset()
        assert (await shop.measure()).verdict.outcome == "pass"


async def test_a_module_that_answers_but_does_not_obey_is_left_to_its_watchdog(store):
    """The lamps are polled too, and must not feed it."""
    wiring, quick = replace(VALVE, signals=True, module="icpdas-tm-r5"), {"watchdog_ms": 600}
    async with workshop_with(wiring, store, {"frame": quick}) as shop:
        await shop.make_ready()
        shop.simulator.inject(Fault.DEAF_MODULE, Moment.HOLDING)
        assert cause(await shop.measure()) == ("invalid", "valve_module_fault")
        await until(lambda: shop.simulator.truth().open)
        assert shop.simulator.truth().watchdog_trips == 1
        shop.simulator.heal()
        await shop.blocked_by()
        assert (await shop.measure()).verdict.outcome == "pass"


async def test_an_open_guard_is_known_from_its_input(store):
    async with workshop_with(WIREN_BOARD, store) as shop:
        await shop.make_ready()
        shop.simulator.set_guard(False)
        await shop.blocked_by("guard_open")
        shop.simulator.set_guard(True)
        await shop.blocked_by()
        shop.simulator.inject(Fault.GUARD, Moment.APPROACHING)
        assert cause(await shop.measure()) == ("invalid", "guard_opened")
        shop.simulator.heal()
        await remains(lambda: not shop.simulator.truth().loaded)


async def test_stop_at_any_moment_leaves_the_valve_off(store):
    async with workshop_with(VALVE, store) as shop:
        await shop.make_ready()
        for delay_ms in (0, 2, 4, 6, 9, 12, 16, 25, 80):
            await shop.blocked_by()
            cycle = asyncio.create_task(shop.measure())
            await until(lambda: shop.bench.view().activity)
            await asyncio.sleep(delay_ms / 1000)
            await shop.bench.stop("olga")
            await cycle
            await remains(lambda: "valve" not in shop.simulator.truth().outputs, 0.02)


async def test_a_pulled_cable_is_told_even_with_no_job(store):
    async with workshop_with(VALVE, store) as shop:
        await shop.blocked_by("no_job")
        shop.simulator.set_cable(Cable.MODULE, False)
        await shop.blocked_by("valve_module_fault", "no_job")


@pytest.mark.usefixtures("real_time")
def test_kill_9_under_load_drops_it(tmp_path):
    with Simulator(wiring=VALVE) as simulator:
        simulator.adjust(opening_mm=0.6)
        config = furnish(tmp_path, simulator, rules={"settle_ms": 10_000})
        with running(config, simulator) as api, ThreadPoolExecutor() as pool:
            api.begin()
            simulator.put(examples.MANDREL)
            pool.submit(api.post, "/bench/zero")
            wait_for(lambda: simulator.truth().state.name == "HOLDING")
            api.process.kill()
            wait_for(lambda: simulator.truth().open)
        assert simulator.truth().watchdog_trips == 1
        with running(config, simulator) as api:
            wait_for(lambda: api.get("/bench").json()["state"] == "needs_temperatures")
        assert simulator.truth().strokes == 1


async def test_a_cell_that_is_wired_the_wrong_way_round_drops_the_valve_at_once(store):
    async with workshop_with(VALVE, store, {"load_cell": {"direction": -1}}, speedup=1) as shop:
        await shop.begin()
        await shop.blocked_by("no_zero")
        record = await shop.zero()
        assert "direction under [load_cell]" in str(record.verdict.reasons[0])
        assert shop.simulator.truth().outputs == set()


async def test_a_module_that_forgets_its_watchdog_in_the_very_order_is_switched_off_again(store):
    async with workshop_with(VALVE, store) as shop:
        await shop.make_ready()
        shop.simulator.inject(Fault.MODULE_RESET, Moment.LOAD_COMMAND)
        assert "lost its watchdog" in str((await shop.measure()).verdict.reasons[0])
        assert shop.simulator.truth().outputs == set()
