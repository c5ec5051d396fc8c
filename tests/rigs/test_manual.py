"""A frame worked by hand."""

import asyncio
from dataclasses import replace

import pytest

from simulators import Fault, Grip, Moment
from station.audit import Audit
from station.model import ConflictError
from tests.support import examples
from tests.support.examples import codes
from tests.support.rigs import LOAD_N, MANUAL, ZERO_STROKES, workshop_with
from tests.support.workshop import until


@pytest.mark.parametrize("transmitter", ["laumas-tlb", "owen-mv110-1td", "seneca-z-sg"])
async def test_a_good_and_a_bad_bush_on_each_transmitter(store, transmitter):
    async with workshop_with(replace(MANUAL, transmitter=transmitter), store) as shop:
        await shop.make_ready()
        for size, outcome in (34.061, "pass"), (34.093, "fail"):
            record = await shop.measure(size)
            assert record.verdict.outcome == outcome, record.verdict.reasons
            assert examples.near(examples.values(record)["outside_diameter"], size)
            assert "manual_frame" in record.flags
            assert not shop.simulator.truth().loaded
        assert shop.simulator.truth().strokes == ZERO_STROKES + 2
    assert list(Audit(store).findings()) == []


async def test_the_cues_lead_a_hand_that_overshoots(store):
    async with workshop_with(MANUAL, store, speedup=1) as shop:
        await shop.make_ready()
        shop.person.cues.clear()
        shop.person.grip = lambda: Grip(overshoot=0.09)
        assert (await shop.measure()).verdict.outcome == "pass"
        assert shop.person.cues[0] == "more"
        assert shop.person.cues[-3:] == ["less", "hold", "let_go"]


@pytest.mark.parametrize(
    ("grip", "share", "code"),
    [
        (Grip(rise_s=1.5, overshoot=0, holds_s=0.05), 1, "frame_let_go"),
        (Grip(overshoot=0.12), 1, "frame_overload"),
        (Grip(overshoot=0), 0.97, "load_out_of_band"),
        (Grip(overshoot=0), 1.03, "load_out_of_band"),
        (Grip(overshoot=0), 0.001, "no_load"),
    ],
)
async def test_a_stroke_that_is_not_right_gives_no_verdict(store, grip, share, code):
    async with workshop_with(MANUAL, store, stroke_timeout_ms=1500) as shop:
        await shop.make_ready()
        shop.person.grip, shop.person.share = lambda: grip, share
        record = await shop.measure()
        assert (record.verdict.outcome, codes(record.verdict.reasons)[0]) == ("invalid", code)


async def test_no_verdict_until_the_load_is_off_and_the_page_says_so_after_a_stop(store):
    async with workshop_with(MANUAL, store) as shop:
        await shop.make_ready()
        shop.person.lets_go = False
        cycle = asyncio.create_task(shop.measure())
        await until(
            lambda: shop.bench.view().activity and shop.bench.view().activity.phase == "releasing"
        )
        await asyncio.sleep(0.2)
        assert not cycle.done()
        await shop.bench.stop("olga")
        assert (await cycle).verdict.outcome == "aborted"
        await shop.bench.end_job("olga", unchecked=True)
        await shop.blocked_by("frame_loaded", "no_job")
        assert shop.bench.view().guidance.cue == "let_go"
        shop.simulator.let_go()
        await shop.blocked_by("no_job")


async def test_an_overload_between_cycles_must_be_reset(store):
    async with workshop_with(MANUAL, store) as shop:
        await shop.make_ready()
        shop.simulator.put(examples.bush(34.06))
        shop.person.lets_go = False
        shop.simulator.pull(1.3 * LOAD_N, Grip(holds_s=1))
        await shop.blocked_by("frame_overload")
        with pytest.raises(ConflictError):
            await shop.measure()
        await shop.bench.reset()
        await shop.blocked_by()


@pytest.mark.parametrize(("offset_n", "code"), [(80, "frame_loaded"), (-80, "load_cell_zero")])
async def test_a_cell_whose_zero_is_off_by_more_than_the_band_blocks(store, offset_n, code):
    async with workshop_with(MANUAL, store) as shop:
        await shop.make_ready()
        shop.simulator.adjust(cell_offset_n=offset_n)  # The band is 0.75 % of 9500 N.
        await shop.blocked_by(code)
        shop.simulator.adjust(cell_offset_n=offset_n * 0.8)
        await shop.blocked_by()


@pytest.mark.parametrize(
    ("fault", "moment", "code"),
    [
        (Fault.BROKEN_CELL, Moment.HOLDING, "load_cell_fault"),
        (Fault.FROZEN_CELL, Moment.RELEASING, "frame_loaded"),
        (Fault.FROZEN, Moment.BUILDING, "indicator_frozen"),
    ],
)
async def test_a_dead_sensor_gives_no_verdict(store, fault, moment, code):
    async with workshop_with(MANUAL, store, stroke_timeout_ms=1500) as shop:
        await shop.make_ready()
        shop.simulator.inject(fault, moment)
        record = await shop.measure()
        assert (record.verdict.outcome, codes(record.verdict.reasons)) == ("invalid", [code])


async def test_a_long_wait_for_the_hand_leaves_little_evidence(store):
    async with workshop_with(MANUAL, store) as shop:
        await shop.make_ready()
        shop.bench.changed.listeners.clear()
        cycle = asyncio.create_task(shop.measure())
        await asyncio.sleep(1)
        await shop.bench.stop("olga")
        [take] = store.records.evidence((await cycle).id).takes
        assert len(take.stroke.trace) < 20
        assert len(take.series[0].before) < 5


async def test_an_overload_after_the_reading_is_recorded_as_one(store):
    async with workshop_with(MANUAL, store) as shop:
        await shop.make_ready()
        shop.person.lets_go = False
        cycle = asyncio.create_task(shop.measure())
        await until(lambda: (doing := shop.bench.view().activity) and doing.phase == "releasing")
        shop.simulator.adjust(force_factor=1.15)
        assert codes((await cycle).verdict.reasons) == ["frame_overload"]
