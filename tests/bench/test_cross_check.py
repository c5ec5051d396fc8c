"""The ram's position as a cross-check of the indicator, on default settings."""

import random
from decimal import Decimal

import pytest

from simulators import Simulator, Wiring
from station.audit import Audit
from station.judgement import PairedReading, belied, learn_cross_check, to_wait_ms
from station.judgement._freshness import after_a_late_start_ms
from station.model import Observation, Rules, Sample
from tests.support.days import SIZES
from tests.support.examples import GOOD, SPEEDUP, codes, near, values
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
        assert "follows" in str(shop.bench.diagnostics().witness)
        simulator.adjust(drift_mm=-0.02)
        assert reasons(await shop.measure(34.090)) == ["ram_disagrees"]
        simulator.adjust(drift_mm=0)
        assert (await shop.measure(34.090)).verdict.outcome == "fail"
    assert list(Audit(store).findings()) == []


async def test_a_gateway_that_answers_zero_during_the_hold(ready):
    # That puts the zero at about 0.012, so that nought reads as a good bush.
    ready.simulator.adjust(
        drift_mm=0.012 - float((await ready.zero()).verdict.zero.readings["main"])
    )
    await ready.zero(), await ready.zero()  # It has moved, so the bench wants it twice.
    await warm(ready)
    ready.simulator.adjust(nought_under_load=True)
    assert reasons(await ready.measure(34.100)) == ["ram_disagrees"]


async def test_an_undetected_fault_before_the_ram_was_known_becomes_a_finding(ready):
    ready.simulator.adjust(drift_mm=-0.02)
    passed = await ready.measure(34.090)
    assert passed.verdict.outcome == "pass"
    ready.simulator.adjust(drift_mm=0)
    await warm(ready)
    evaluation = ready.store.evaluations.of(ready.store.lots.get("L1")).evaluation
    found = {f.rule.cause: [part.last.id for part in f.waiting] for f in evaluation.findings}
    assert found["ram_disagreed"] == [passed.id]


@pytest.mark.parametrize(
    "ram", [{"ram_step_mm": 0.01}, {"ram_step_mm": 50}, {"ram_noise_mm": 0.02}]
)
async def test_a_ram_that_says_nothing_of_the_part_is_no_cross_check(shop, ram):
    shop.simulator.adjust(**ram)
    await shop.make_ready()
    await warm(shop)
    assert (await warm(shop)).cycle.witness is None
    assert "no cross-check" in str(shop.bench.diagnostics().witness)


@pytest.mark.parametrize("speedup", [2, SPEEDUP])
async def test_inches_taken_for_millimetres(store, speedup):
    with Simulator(seed=1, speedup=speedup, wiring=Wiring(protocol="mitutoyo-idh")) as simulator:
        simulator.adjust(scale=1 / 25.4)
        async with workshop_on(simulator, store) as shop:
            await shop.begin()
            await shop.blocked_by("no_zero")
            record = await shop.zero()
            if record.verdict.zero:  # The stroke was too quick to be read on its way.
                record = await shop.measure(33.950)
    assert reasons(record) == ["indicator_scale"]


async def test_settling_outlasts_a_gateway_that_repeats_its_value(store):
    with Simulator(seed=1) as simulator:
        simulator.adjust(refresh_s=0.3)
        rules = {"settle_ms": 200, "settle_timeout_ms": 6000, "zero_strokes": 2}
        async with workshop_on(simulator, store, **rules) as shop:
            await shop.make_ready()
            for _ in range(3):
                record = await shop.measure(34.042)
                assert (record.verdict.outcome, record.cycle.refresh_ms >= 300) == ("fail", True)
                assert near(values(record)["outside_diameter"], 34.042)
    assert list(Audit(store).findings()) == []


def approach(refreshed_at_ms, ram_mm_s=10):
    """The frame closes by 5 mm in 0.5 s, and meets the plunger 3 mm before the piece."""

    def reading(ms):
        gap_mm = min(3, 5 - Decimal(min(ms, refreshed_at_ms or ms)) / 100)
        return Observation(ms, ms + 10, gap_mm, "")

    trace = [
        Sample(ms, Decimal(0), Decimal(min(ms, 500) * ram_mm_s) / 1000, ms >= 500)
        for ms in range(0, 640, 20)
    ]
    return [reading(ms) for ms in range(0, 500, 60)], trace


@pytest.mark.parametrize(
    ("refreshed_at_ms", "ram_mm_s", "slow"), [(None, 10, False), (150, 10, True), (150, 0, False)]
)
def test_a_gateway_that_skips_the_whole_approach_is_learnt(refreshed_at_ms, ram_mm_s, slow):
    before, trace = approach(refreshed_at_ms, ram_mm_s)
    assert (after_a_late_start_ms(before, Decimal(0), trace, Rules()) >= 500) == slow


@pytest.mark.parametrize(
    ("refreshed_at_ms", "shown_mm", "wait_ms"),
    [(None, "0", 0), (150, "0.006", 1500), (150, "3", 1500)],
    ids=["fresh", "sampled while the load built", "still at rest"],
)
def test_that_very_stroke_outlasts_the_slowest_gateway(refreshed_at_ms, shown_mm, wait_ms):
    before, trace = approach(refreshed_at_ms)
    held = [Observation(ms, ms + 10, Decimal(shown_mm), "") for ms in (510, 560, 620)]
    assert to_wait_ms(before, held, trace, Rules()) == wait_ms


async def test_a_freeze_that_heals_within_the_stroke(ready):
    await warm(ready)
    ready.simulator.adjust(frozen_under_load=True)
    assert reasons(await ready.measure(GOOD - 0.025)) == ["ram_disagrees"]


@pytest.mark.parametrize(("ram_sigma", "creep"), [(0.0002, 0), (0.0008, 0), (0.0004, 0.0001)])
def test_a_healthy_bench_is_seldom_accused(ram_sigma, creep):
    """Both gauges read to a micrometre; the ram may drift by 0.01 from one zero to the next."""
    chance, accused, checked = random.Random(11), 0, 0
    for _ in range(30):
        seen = []
        for number in range(200):
            zero, since = divmod(number, 100)
            if not since:
                errors = chance.gauss(0, 0.0003), chance.gauss(0, ram_sigma)
            size = chance.gauss(-0.03, 0.007)
            offset = size + chance.gauss(0, 0.0002) + errors[0]
            advance = -size + chance.gauss(0, ram_sigma) + errors[1] + creep * since
            part = PairedReading(
                "", str(zero), *(Decimal(f"{each:.3f}") for each in (offset, advance))
            )
            check = learn_cross_check(seen[-30:], part.zero)
            checked += bool(check)
            if check and abs(part.difference_mm - check.expected_mm) > check.band_mm:
                accused += 1
            else:
                seen.append(part)
    assert checked > 30 * 185
    assert accused <= 6


@pytest.mark.parametrize("scale", [0.2, 0.5, 0.8, 1.25])
async def test_any_other_wrong_scale_is_refused_or_held(days, scale):
    await days.restart(scale=scale)
    await days.begin()
    await days.zero()
    records = await days.parts((34.030, *SIZES, *SIZES))
    assert reasons(records[0]) == reasons(await days.measure(34.036)) == ["ram_disagrees"]
    await days.restart(scale=1)
    await days.zero()
    await days.zero()
    assert (await days.measure(34.036)).verdict.outcome == "fail"


async def test_a_gateway_that_answers_nought_in_every_hold(shop):
    shop.simulator.adjust(nought_under_load=True)
    await shop.make_ready()
    for size in (34.120, 34.020, 34.066):
        assert reasons(await shop.measure(size)) in (["ram_disagrees"], ["indicator_scale"])


def test_an_indicator_that_never_stirs_under_small_steps_of_the_ram():
    steps = ("0.007", "-0.004", "0.009", "0.001")
    seen = [
        PairedReading(f"r{each}", "z", Decimal(0), Decimal(each), steady=True) for each in steps
    ]
    assert belied(seen, learn_cross_check(seen, "z")) == ["r0.007", "r-0.004", "r0.009"]
    assert learn_cross_check([each._replace(steady=False) for each in seen], "z") is None


async def test_parts_close_to_the_master_on_a_warming_frame_still_teach(days):
    await days.begin()
    await days.zero()
    for number, size in enumerate((34.081, 34.0855, 34.082, 34.086, 34.0825, *[34.083] * 35)):
        days.simulator.adjust(ram_drift_mm=0.0003 * number)
        record = await days.measure(size)
        assert (record.verdict.outcome.judged, bool(record.cycle.witness)) == (True, number >= 5)


async def test_a_run_of_invalid_strokes_and_a_restart_do_not_wipe_out_the_cross_check(days):
    await days.lot("L1")
    await days.begin(lot="L2")
    await days.zero()
    days.simulator.adjust(drift_mm=0.02)
    assert {r.verdict.outcome for r in await days.parts([GOOD] * 31)} == {"invalid"}
    await days.restart()
    await days.zero()
    assert (await days.measure()).cycle.witness
