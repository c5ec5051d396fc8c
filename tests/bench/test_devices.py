"""Whole cycles on each kind of device, wired by the settings that the simulator prints."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from simulators import Fault, Simulator, Wiring
from station.audit import Audit
from station.bench import NextPart
from station.model import ConflictError, InputError
from station.store import Filter
from tests.support import examples
from tests.support.examples import GOOD, LARGE, codes, near, values
from tests.support.wirings import SHARED_LINE, WIRINGS, wired_to
from tests.support.workshop import until, workshop_on


@asynccontextmanager
async def bench_with(wiring, store, **indicator):
    with Simulator(speedup=examples.SPEEDUP, wiring=wiring) as simulator:
        wired = wired_to(simulator, indicator=indicator)
        async with workshop_on(simulator, store, wired, settle_timeout_ms=5000) as shop:
            yield shop


@pytest.mark.parametrize("wiring", WIRINGS, ids=lambda w: f"{w.protocol}-{w.unit}-{w.transport}")
@pytest.mark.usefixtures("real_time")
async def test_a_bush_is_measured(wiring, store):
    async with bench_with(wiring, store) as shop:
        await shop.make_ready()
        for size, outcome in ((GOOD, "pass"), (LARGE, "fail")):
            record = await shop.measure(size)
            assert record.verdict.outcome == outcome, record.verdict.reasons
            assert near(values(record)["outside_diameter"], size)


async def test_a_thermometer_takes_the_place_of_typing(store):
    async with bench_with(SHARED_LINE, store) as shop:
        await shop.make_ready()
        with pytest.raises(ConflictError, match="its own temperatures"):
            shop.temperatures("21", "21")
        shop.simulator.set_temperatures(21, 23)
        await shop.blocked_by("temperature_difference")
        shop.simulator.inject(Fault.SILENT_THERMOMETER)
        await shop.blocked_by("thermometer_fault")
        shop.simulator.heal()
        shop.simulator.set_temperatures(21.5, 21.5)
        await shop.blocked_by()
        taken = (await shop.measure()).cycle.temperatures
        assert (float(taken.part_c), taken.typed) == (21.5, False)
        assert shop.simulator.truth().watchdog_trips == 0


def question_of(shop):
    activity = shop.bench.view().activity
    return activity and activity.question


async def read_the_dial(shop):
    while True:
        await shop.bench.changed.wait(0.01)
        if question := question_of(shop):
            assert shop.simulator.truth().loaded
            with pytest.raises(InputError):
                shop.bench.answer(question.id, "about one")
            shop.bench.answer(question.id, f"{shop.simulator.display_mm():.3f}".replace(".", ","))
            with pytest.raises(ConflictError):
                shop.bench.answer(question.id, "0")


async def test_a_dial_read_by_eye(store):
    async with bench_with(Wiring(protocol="keyboard"), store, hold_s=1) as shop:
        async with asyncio.TaskGroup() as group:
            reader = group.create_task(read_the_dial(shop))
            await shop.make_ready()
            record = await shop.measure()
            reader.cancel()
        assert (record.verdict.outcome, record.flags) == ("pass", ("typed",))
        assert near(values(record)["outside_diameter"], GOOD)
        assert codes((await shop.measure()).verdict.reasons) == ["not_answered"]
        await until(lambda: shop.simulator.truth().open)
    assert list(Audit(store).findings()) == []


async def polled(shop):
    for _ in range(2):
        await shop.bench._rig.supervisor.look()


async def test_the_pedal_counts_only_while_the_bench_is_ready(shop):
    await shop.begin()
    shop.bench.pedal.attend("olga")
    shop.simulator.press_start()
    await shop.make_ready()
    shop.simulator.set_guard(False)
    await shop.blocked_by("guard_open")
    shop.simulator.press_start()
    shop.simulator.set_guard(True)
    await shop.blocked_by()
    await polled(shop)
    assert shop.simulator.truth().strokes == 3

    shop.bench.pedal.part = NextPart("P1")
    shop.simulator.put(examples.bush(GOOD))
    shop.simulator.press_start()
    await until(lambda: shop.store.records.counts(Filter(serial="P1", operator="olga")))
    await shop.blocked_by()
    assert shop.bench.pedal.part.serial is None

    shop.bench.pedal.leave("olga")
    await polled(shop)
    shop.simulator.press_start()
    await polled(shop)
    assert shop.simulator.truth().strokes == 4


@pytest.mark.parametrize("protocol", ["mitutoyo-mux", "keyence-dl", "opto-rs"])
async def test_an_error_at_rest_voids_the_zero(store, protocol):
    async with bench_with(Wiring(protocol=protocol), store) as shop:
        await shop.make_ready()
        shop.simulator.inject(Fault.ERROR_CODE)
        await shop.blocked_by("indicator_error", "no_zero")
        shop.simulator.heal()
        await shop.blocked_by("no_zero")
