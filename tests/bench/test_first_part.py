"""The first part after a zero, which may be the master left in, or a slip on a dial."""

import asyncio
from decimal import Decimal

import pytest

from simulators import Simulator, Wiring
from station.cli._demo._hands import WIRING
from station.model import InputError
from tests.support.days import TWIN
from tests.support.examples import MANDREL, SPEEDUP, bush, codes, near
from tests.support.handy import handy_on
from tests.support.workshop import until, workshop_on


@pytest.mark.parametrize(("piece", "flags"), [(bush(TWIN), ()), (MANDREL, ("like_mandrel",))])
async def test_a_first_bush_that_reads_like_the_mandrel_is_known_by_its_yield(days, piece, flags):
    await days.make_ready()
    record = await days.measure(piece)
    assert near(record.value, -0.001, "0.001")
    assert record.flags == flags


@pytest.mark.parametrize(("piece", "flags"), [(bush(TWIN), ()), (MANDREL, ("like_mandrel",))])
async def test_the_mandrel_is_known_by_its_deflection_in_mid_lot_too(days, piece, flags):
    await days.make_ready()
    await days.measure(bush(34.06))
    assert (await days.measure(piece)).flags == flags


async def test_on_a_rough_bench_the_mandrel_may_read_farther_from_its_zero(days):
    await days.begin()
    for seated_mm in (0, 0.002, 0, 0.002, 0, 0.002, 0, 0.002, 0):
        days.simulator.adjust(noise_mm=0, drift_mm=seated_mm)
        await days.zero()
    days.simulator.adjust(drift_mm=-0.003)
    record = await days.measure(MANDREL)
    assert (record.verdict.outcome, record.flags) == ("pass", ("like_mandrel",))


@pytest.mark.parametrize(("is_a_part", "reasons"), [(True, []), (False, ["master_left_in"])])
async def test_a_shell_like_the_master_shell_is_asked_about(store, is_a_part, reasons):
    with Simulator(seed=1, speedup=SPEEDUP, wiring=WIRING) as simulator:
        async with handy_on(simulator, store) as shop:
            await shop.start("shell-64-crush-a")
            await shop.at_rest()
            shop.hands.choice = "master"
            cycle = asyncio.create_task(shop.bench.measure("olga", ask_if_like_master=True))
            shop.bench.answer((await question_of(shop)).id, is_a_part)
            record = await cycle
    assert codes(record.verdict.reasons) == reasons
    assert "like_mandrel" not in record.flags


async def question_of(shop):
    await until(lambda: (doing := shop.bench.view().activity) and doing.question)
    return shop.bench.view().activity.question


@pytest.mark.parametrize("slips", [False, True])
async def test_a_slip_on_a_dial_is_asked_again_from_the_first_part(store, slips):
    with Simulator(seed=1, speedup=SPEEDUP, wiring=Wiring(protocol="keyboard")) as simulator:
        async with workshop_on(simulator, store) as shop:
            await shop.begin()
            await shop.blocked_by("no_zero")
            zeroing = asyncio.create_task(shop.zero())
            for _ in range(3):
                shop.bench.answer((await question_of(shop)).id, zero := simulator.display_mm())
            await zeroing
            cycle = asyncio.create_task(shop.measure(34.027))
            asked, shown = await question_of(shop), simulator.display_mm()
            if slips:
                with pytest.raises(InputError, match="far from what is expected"):
                    shop.bench.answer(asked.id, f"{zero + (shown - zero) / 10:.3f}")
            shop.bench.answer(asked.id, shown)
            assert (await cycle).value < Decimal("-0.085")
