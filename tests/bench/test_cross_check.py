"""The ram's position as a cross-check of the indicator, on default settings."""

import pytest

from simulators import Simulator, Wiring
from station.audit import Audit
from tests.support.days import SIZES
from tests.support.examples import GOOD, SPEEDUP, codes
from tests.support.workshop import workshop_on


async def warm(shop):
    for size in SIZES:
        record = await shop.measure(size)
        assert record.verdict.outcome == "pass", record.verdict.reasons
    return record


def reasons(record):
    return codes(record.verdict.reasons)


async def test_a_reading_that_the_ram_contradicts_is_invalid_even_after_a_restart(simulator, store):
    async with workshop_on(simulator, store) as shop:
        await shop.make_ready()
        await warm(shop)
    async with workshop_on(simulator, store) as shop:
        await shop.make_ready(lot="L2")
        assert "follows" in str(shop.bench.diagnostics().cross_check)
        simulator.adjust(drift_mm=-0.007)
        assert reasons(await shop.measure(34.087)) == ["ram_disagrees"]
        simulator.adjust(drift_mm=0)
        assert (await shop.measure(34.087)).verdict.outcome == "fail"
    assert list(Audit(store).findings()) == []


async def test_it_checks_the_very_first_part(ready):
    ready.simulator.adjust(drift_mm=-0.02)
    assert reasons(await ready.measure(34.090)) == ["ram_disagrees"]


async def test_a_gateway_that_answers_zero_during_the_hold(ready):
    # That puts the zero at about 0.012, so that nought reads as a good bush.
    ready.simulator.adjust(
        drift_mm=0.012 - float((await ready.zero()).verdict.zero.readings["main"])
    )
    await ready.zero(), await ready.zero()  # It has moved, so the bench wants it twice.
    await warm(ready)
    ready.simulator.adjust(nought_under_load=True)
    assert reasons(await ready.measure(34.100)) == ["ram_disagrees"]


async def test_a_gateway_that_answers_nought_in_every_hold(shop):
    shop.simulator.adjust(nought_under_load=True)
    await shop.make_ready()
    for size in (34.120, 34.020, 34.066):
        assert reasons(await shop.measure(size)) == ["ram_disagrees"]


@pytest.mark.parametrize("ram", [{"ram_step_mm": 50}, {"ram_noise_mm": 0.02}])
async def test_a_ram_that_says_nothing_of_the_part_is_no_cross_check(shop, ram):
    shop.simulator.adjust(**ram)
    await shop.make_ready()
    assert (await warm(shop)).verdict.ram is None
    assert "no cross-check" in str(shop.bench.diagnostics().cross_check)


async def test_a_coarse_ram_widens_the_band_by_its_step(days):
    days.simulator.adjust(ram_step_mm=0.01)
    await days.make_ready()
    for _ in range(3):
        await warm(days)
    days.simulator.adjust(drift_mm=-0.04)
    assert reasons(await days.measure(34.090)) == ["ram_disagrees"]


async def test_inches_taken_for_millimetres(store):
    with Simulator(seed=1, speedup=SPEEDUP, wiring=Wiring(protocol="mitutoyo-idh")) as simulator:
        simulator.adjust(scale=1 / 25.4)
        async with workshop_on(simulator, store) as shop:
            await shop.make_ready()
            assert reasons(await shop.measure(33.950)) == ["ram_disagrees"]


@pytest.mark.parametrize("scale", [0.2, 0.5, 0.8, 1.25])
async def test_any_other_wrong_scale(days, scale):
    await days.restart(scale=scale)
    await days.make_ready()
    assert reasons(await days.measure(34.030)) == ["ram_disagrees"]
    await days.restart(scale=1)
    await days.zero()
    assert (await days.parts([34.036]))[0].verdict.outcome == "fail"


async def test_a_freeze_that_heals_within_the_stroke(ready):
    await warm(ready)
    ready.simulator.adjust(frozen_under_load=True)
    assert reasons(await ready.measure(GOOD - 0.025)) == ["ram_disagrees"]


@pytest.mark.parametrize("ram", [{}, {"ram_noise_mm": 0.0005, "backlash_mm": 0.002}])
async def test_it_follows_a_warming_frame_and_then_sees_a_step_of_its_band(days, ram):
    days.simulator.adjust(**ram)
    await days.make_ready()
    for number in range(48):
        days.simulator.adjust(ram_drift_mm=0.0003 * number)
        assert (await days.measure(SIZES[number % 6])).verdict.outcome == "pass"
    days.simulator.adjust(drift_mm=0.009 if ram else 0.005)
    assert reasons(await days.measure()) == ["ram_disagrees"]


async def test_a_run_of_invalid_strokes_and_a_restart_do_not_wipe_out_what_was_learnt(days):
    await days.lot("L1")
    await days.begin(lot="L2")
    await days.zero()
    days.simulator.adjust(drift_mm=0.02)
    assert {r.verdict.outcome for r in await days.parts([GOOD] * 31)} == {"invalid"}
    await days.restart()
    await days.zero()
    days.simulator.adjust(drift_mm=0.027)
    assert reasons((await days.parts([GOOD]))[0]) == ["ram_disagrees"]
