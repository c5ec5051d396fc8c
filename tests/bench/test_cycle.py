"""The bench against the simulator, through the real drivers."""

import asyncio
import sys

import pytest

from simulators import Cable, Simulator
from station.audit import Audit
from station.model import ConflictError, Kind
from station.store import Filter
from tests.support import examples
from tests.support.examples import GOOD, LARGE, MANDREL, SMALL, codes, near, values
from tests.support.workshop import until, workshop_on


async def test_the_way_to_the_first_part(shop):
    await shop.blocked_by("no_job")
    await shop.bench.choose_job(examples.RECIPE_ID, examples.TOOLING_ID, "L1", "olga")
    await shop.blocked_by("temperatures_missing", "no_zero")
    with pytest.raises(ConflictError, match="temperatures"):
        await shop.zero()
    shop.temperatures("21", "22.5")
    await shop.blocked_by("temperature_difference", "no_zero")
    shop.temperatures("21", "22")
    with pytest.raises(ConflictError, match="Set the zero"):
        await shop.measure()
    assert shop.simulator.truth().strokes == 0
    await shop.zero()
    await shop.blocked_by()
    assert shop.simulator.truth().strokes == 3


@pytest.mark.parametrize(("size", "outcome"), [(GOOD, "pass"), (LARGE, "fail"), (SMALL, "fail")])
async def test_a_bush_is_measured(ready, size, outcome):
    record = await ready.measure(size, serial="S1")
    assert record.verdict.outcome == outcome
    assert near(values(record)["outside_diameter"], size)
    assert ready.store.records.get(record.id) == record == ready.bench.view().last
    assert list(Audit(ready.store).findings()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")
async def test_over_a_pty(store):
    with Simulator(speedup=examples.SPEEDUP, pty=True) as simulator:
        async with workshop_on(simulator, store) as shop:
            await shop.make_ready()
            assert near(values(await shop.measure())["outside_diameter"], GOOD)


@pytest.mark.parametrize(
    ("quirk", "reason"),
    [
        ({"force_factor": 0.99}, "load_out_of_band"),
        ({"overshoot": 0.15}, "peak_load"),
        ({"speed_factor": 1.3}, "speed_out_of_band"),
        ({"speed_factor": 0.7}, "speed_out_of_band"),
        ({"noise_mm": 0.05}, "not_settled"),
        ({"frozen": True}, "indicator_frozen"),
        ({"reversed": True}, "indicator_reversed"),
    ],
)
async def test_a_broken_condition_gives_no_verdict(ready, quirk, reason):
    ready.simulator.adjust(**quirk)
    record = await ready.measure()
    assert (record.verdict.outcome, codes(record.verdict.reasons)) == ("invalid", [reason])
    assert list(Audit(ready.store).findings()) == []


async def test_an_empty_block(ready):
    assert codes((await ready.measure(None)).verdict.reasons) == ["empty_block"]


async def test_the_mandrel_left_in_is_flagged_until_a_real_part_comes(ready):
    pieces = (MANDREL, MANDREL, GOOD, MANDREL)
    flags = [(await ready.measure(piece)).flags for piece in pieces]
    assert flags == [("like_mandrel",), ("like_mandrel",), (), ()]


async def test_interlocks_of_the_frame(ready):
    ready.simulator.set_guard(False)
    await ready.blocked_by("guard_open")
    ready.simulator.set_guard(True)
    ready.simulator.set_emergency_stop(True)
    await ready.blocked_by("emergency_stop")
    with pytest.raises(ConflictError):
        await ready.bench.reset()
    ready.simulator.set_emergency_stop(False)
    await ready.bench.reset()
    await ready.blocked_by()
    assert (await ready.measure()).verdict.outcome == "pass"


async def test_a_frame_too_weak_for_the_job(store):
    with Simulator(rated_load_n=9000) as simulator:
        async with workshop_on(simulator, store) as shop:
            await shop.begin()
            await shop.blocked_by("over_rated_load", "no_zero")


async def test_unfit_or_overdue_tooling(shop):
    tools = [
        examples.tooling(id="narrow", block_width_mm=31),
        examples.tooling(id="old", calibration_due="2020-01-01"),
    ]
    shop.store.documents.add(tools, "test")
    with pytest.raises(ConflictError, match="wider tooling"):
        await shop.begin(tooling="narrow")
    await shop.begin(tooling="old")
    await shop.blocked_by("calibration_overdue", "no_zero")


async def test_a_reconnected_indicator_voids_the_zero(ready):
    ready.simulator.set_cable(Cable.INDICATOR, False)
    await until(lambda: "indicator_offline" in ready.blockers)
    ready.simulator.set_cable(Cable.INDICATOR, True)
    await ready.blocked_by("no_zero")


async def test_another_job_needs_its_own_zero(ready):
    await ready.begin(lot="L2")
    await ready.blocked_by("no_zero")


async def test_a_double_press_measures_once(ready):
    first, second = await asyncio.gather(ready.measure(key="k"), ready.measure(key="k"))
    assert first == second == await ready.measure(key="k")
    with pytest.raises(ConflictError, match="another request"):
        await ready.measure(key="k", serial="other")
    await ready.at_rest()
    results = await asyncio.gather(
        *(ready.bench.measure("olga") for _ in range(2)), return_exceptions=True
    )
    assert results[1].message.code == "busy"
    assert ready.simulator.truth().strokes == 3 + 2


async def test_drift_flags_the_parts_that_it_could_have_carried_past_a_limit(ready):
    first = await ready.measure(34.046)
    assert (await ready.zero()).flags == ()
    doubted, _ = await ready.measure(34.046), await ready.measure()
    ready.simulator.adjust(drift_mm=0.008)
    assert (await ready.zero()).flags == ("drifted",)
    await ready.blocked_by("no_zero")
    assert (await ready.zero()).flags == ("moved",)
    later = await ready.measure(34.046)
    evaluation = ready.store.evaluations.of(ready.store.lots.get("L1")).evaluation
    [moved] = [each for each in evaluation.findings if each.rule.cause == "zero_moved"]
    assert [part.last.id for part in moved.waiting] == [doubted.id]
    assert near(values(later)["outside_diameter"], values(first)["outside_diameter"])


async def test_a_bush_mistaken_for_the_mandrel_does_not_become_the_zero(ready):
    await ready.zero(examples.bush(GOOD))
    await ready.blocked_by("no_zero")


@pytest.mark.parametrize("rule", [{"check_after_parts": 2}, {"check_after_minutes": "0.03"}])
async def test_the_check_falls_due(simulator, store, rule):
    async with workshop_on(simulator, store, **rule) as shop:
        await shop.make_ready()
        for _ in range(rule.get("check_after_parts", 0)):
            await shop.measure()
        await shop.blocked_by("zero_check_due")


async def test_temperatures_go_stale(simulator, store):
    async with workshop_on(simulator, store, temperature_age_minutes="0.01") as shop:
        await shop.begin()
        await shop.blocked_by("temperatures_stale", "no_zero")


async def test_a_job_ends_with_a_check(ready):
    await ready.measure()
    await ready.bench.end_job("olga")
    await ready.blocked_by("closing_check_due")
    await ready.zero()
    await ready.blocked_by("no_job")


async def test_a_restart_keeps_the_job_voids_the_zero_and_still_checks_it(simulator, store):
    async with workshop_on(simulator, store, ram_witness=False) as shop:
        await shop.make_ready()
        record = await shop.measure()
    simulator.adjust(dirt_mm=-0.04)
    async with workshop_on(simulator, store, ram_witness=False) as shop:
        assert shop.bench.view().unchecked == 1
        shop.temperatures("21", "21")
        await shop.blocked_by("no_zero")
        await shop.zero(), await shop.zero()
    assert store.records.get(record.id).flags == ("suspect",)
    assert store.records.counts(Filter(kind=Kind.ZERO)) == {"pass": 3}


async def test_a_start_that_was_kept_waiting_does_not_outlive_a_stop(ready):
    arrival = ready.bench.arrival()
    await ready.bench.stop("olga")
    with pytest.raises(ConflictError, match="Stop was pressed"):
        await ready.measure(arrival=arrival)
    assert ready.simulator.truth().strokes == 3


async def test_a_bush_left_in_does_not_become_the_next_lots_zero_unnoticed(ready):
    await ready.measure(LARGE)
    await ready.begin(lot="L2")
    assert (await ready.zero(examples.bush(LARGE))).flags == ("drifted",)
    await ready.blocked_by("no_zero")


async def test_a_calibration_that_finds_wear_stops_the_running_job(ready):
    ready.store.documents.add([examples.recipe({"width_mm": 29})], "test")
    await ready.bench.refresh()
    assert (ready.bench.view().briefing.outdated, ready.blockers) == (True, [])
    ready.store.documents.add([examples.tooling(block_diameter_mm="34.078")], "test")
    await ready.blocked_by("tooling_worn")
