"""Lamps, the start input and the reject bin."""

import asyncio
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from threading import Event

import pytest

from simulators import Cable, Fault, Simulator, Wiring
from station.audit import Audit
from station.model import Binned, ConflictError, UnavailableError
from tests.campaign.computer import locked_database
from tests.support import examples
from tests.support.examples import codes
from tests.support.processes import PATIENCE_S
from tests.support.rigs import (
    MANUAL,
    SPEEDUP,
    VALVE,
    ZERO_STROKES,
    brisk_workshop,
    remains,
    workshop_with,
)
from tests.support.workshop import until

LAMPS = Wiring(signals=True, module="waveshare-relay")
LONG = {"io": {"verdict_s": 60}}
GOOD, BAD = 34.058, 34.096


def lit(shop, *names):
    return lambda: shop.simulator.truth().outputs == {f"{name}_output" for name in names}


@pytest.mark.parametrize(
    "wiring", [LAMPS, replace(MANUAL, signals=True), replace(VALVE, signals=True)]
)
async def test_a_pass_a_fail_and_the_bin_on_each_kind_of_frame(store, wiring):
    async with workshop_with(wiring, store, LONG) as shop:
        await shop.make_ready()
        await until(lit(shop, "ready"))
        await shop.measure(GOOD)
        await until(lit(shop, "pass", "ready"))
        at_the_stroke = []
        shop.simulator.on_stroke = lambda: at_the_stroke.append(shop.simulator.truth().outputs)
        failed = await shop.measure(BAD)
        assert at_the_stroke[0] <= {"valve"}
        await until(lit(shop, "fail"))
        await shop.blocked_by("bin_awaited")
        with pytest.raises(ConflictError):
            await shop.measure(GOOD)
        shop.simulator.pulse("bin_input", 1)
        await shop.blocked_by()
        await until(lambda: store.journal.latest(Binned) == Binned(record=failed.id))
    assert list(Audit(store).findings()) == []


async def opens_the_guard(shop):
    shop.simulator.set_guard(False)
    await shop.blocked_by("guard_open")
    shop.simulator.set_guard(True)


async def stops(shop):
    await shop.bench.stop("olga")


async def changes_the_lot(shop):
    await shop.begin(lot="L2")


@pytest.mark.parametrize("action", [opens_the_guard, stops, changes_the_lot])
async def test_a_pass_does_not_outlive_its_part(store, action):
    async with workshop_with(LAMPS, store, LONG) as shop:
        await shop.make_ready()
        await shop.measure(GOOD)
        await until(lit(shop, "pass", "ready"))
        await action(shop)
        await until(lambda: "pass_output" not in shop.simulator.truth().outputs)
        await remains(lambda: "pass_output" not in shop.simulator.truth().outputs)


async def test_a_pass_ends_when_a_hand_loads_the_frame_again(store):
    async with workshop_with(replace(MANUAL, signals=True), store, LONG) as shop:
        await shop.make_ready()
        await shop.measure(GOOD)
        await until(lit(shop, "pass", "ready"))
        shop.person.lets_go = False
        shop.simulator.pull(5000)
        await until(lit(shop))


async def test_a_pass_ends_with_its_time_and_with_the_station(store):
    with Simulator(speedup=SPEEDUP, wiring=LAMPS) as simulator:
        async with brisk_workshop(simulator, store, {"io": {"verdict_s": 1}}) as shop:
            await shop.make_ready()
            for then in (["ready"], ["pass", "ready"]):
                await shop.measure(GOOD)
                await until(lambda: "pass_output" in simulator.truth().outputs)
                await until(lit(shop, *then))
        assert simulator.truth().outputs == set()


async def test_a_pass_that_was_not_stored_is_not_signalled(store):
    async with workshop_with(LAMPS, store, LONG) as shop:
        await shop.make_ready()
        with ExitStack() as troubles:
            lock = partial(troubles.enter_context, locked_database(store))
            shop.simulator.on_stroke = partial(
                asyncio.get_running_loop().call_soon_threadsafe, lock
            )
            with pytest.raises(UnavailableError):
                await shop.measure(GOOD)
            await remains(lit(shop))


async def test_nothing_moves_while_the_last_pass_cannot_be_put_out(store):
    async with workshop_with(LAMPS, store, LONG) as shop:
        await shop.make_ready()
        await shop.measure(GOOD)
        await until(lit(shop, "pass", "ready"))
        shop.simulator.inject(Fault.DEAF_MODULE)
        record = await shop.measure(BAD)
        assert codes(record.verdict.reasons) == ["signals_fault"]
        assert shop.simulator.truth().strokes == ZERO_STROKES + 1


async def test_a_module_with_a_watchdog_puts_the_pass_out_when_its_cable_is_pulled(store):
    async with workshop_with(Wiring(signals=True), store, LONG) as shop:
        await shop.make_ready()
        await shop.measure(GOOD)
        await until(lit(shop, "pass", "ready"))
        shop.simulator.set_cable(Cable.MODULE, False)
        await until(lit(shop))
        await shop.blocked_by("signals_fault")
        shop.simulator.set_cable(Cable.MODULE, True)
        await shop.blocked_by()
        await until(lit(shop, "ready"))


async def test_the_bin_is_awaited_across_a_restart_and_a_stuck_sensor_is_no_drop(store):
    with Simulator(speedup=SPEEDUP, wiring=LAMPS) as simulator:
        simulator.pulse("bin_input", 3600)
        async with brisk_workshop(simulator, store) as shop:
            await shop.make_ready()
            failed = await shop.measure(BAD)
            await remains(lambda: "bin_awaited" in shop.blockers)
        for awaited in (True, False):
            async with brisk_workshop(simulator, store) as shop:
                await until(lambda: "temperatures_missing" in shop.blockers)
                assert ("bin_awaited" in shop.blockers) == awaited
                if awaited:
                    await shop.bench.waive_the_bin("Kept for the customer", "quentin")
                with pytest.raises(ConflictError):
                    await shop.bench.waive_the_bin("Again", "quentin")
    assert store.journal.latest(Binned) == Binned(record=failed.id, reason="Kept for the customer")


async def test_the_start_input_starts_one_part_however_long_it_is_held(store):
    async with workshop_with(replace(VALVE, signals=True), store) as shop:
        await shop.make_ready()
        await until(lit(shop, "ready"))
        shop.simulator.put(examples.bush(GOOD))
        shop.simulator.pulse("start_input", 3600)
        await until(lambda: shop.bench.view().last and shop.bench.view().last.cycle.kind == "part")
        assert shop.bench.view().last.verdict.outcome == "pass"
        await remains(lambda: shop.simulator.truth().strokes == ZERO_STROKES + 1, 0.3)


async def test_no_pass_is_signalled_after_a_stop_that_came_while_it_was_stored(store, monkeypatch):
    async with workshop_with(LAMPS, store, LONG) as shop:
        await shop.make_ready()
        finish, storing, stopped = store.cycles.finish, Event(), Event()

        def slowly(*arguments):
            storing.set()
            stopped.wait(PATIENCE_S)
            return finish(*arguments)

        monkeypatch.setattr(store.cycles, "finish", slowly)
        cycle = asyncio.create_task(shop.measure(GOOD))
        await until(storing.is_set)
        stop = asyncio.create_task(shop.bench.stop("olga"))
        await asyncio.sleep(0)
        stopped.set()
        await stop
        assert (await cycle).verdict.outcome == "pass"
        await until(lit(shop, "ready"))
        await remains(lit(shop, "ready"))
