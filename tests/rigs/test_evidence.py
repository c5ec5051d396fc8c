"""What the indicator must show in a ram's place, and what the papers say of such a rig."""

import asyncio
from decimal import Decimal

import pytest

from simulators import Fault, Grip, Simulator, Wiring
from station.cli._demo._workpieces import within
from station.judgement import closing_speed
from station.methods import set_up
from station.model import Observation, Rules, Series
from tests.support import examples
from tests.support.examples import near
from tests.support.handy import handy_on
from tests.support.rigs import (
    BRISK,
    FEW_POLLS,
    MANUAL,
    OPENING_MM,
    PATIENT,
    VALVE,
    wiring_of,
    workshop_with,
)
from tests.support.shipped import DOCUMENTS, RECIPES
from tests.support.workshop import until

LOAD = set_up(examples.recipe()).plan.part.loads[0]
LOADED = [name for name in RECIPES if set_up(DOCUMENTS[name]).plan.part.loads]


def approach(speed_mm_s, every_ms, refresh_ms=1, begins_ms=103):
    """From 3 mm down to nought, as a gauge shows it that is asked and refreshed so often."""

    def seen(ms):
        taken_ms = (ms + 4) // refresh_ms * refresh_ms
        mm = min(3, max(0, 3 - speed_mm_s * (taken_ms - begins_ms) / 1000))
        return Observation(ms, ms + 8, Decimal(f"{mm:.3f}"), "")

    return Series(
        name="gap", before=tuple(map(seen, range(0, 3000, every_ms))), held=(seen(9000),) * 5
    )


@pytest.mark.parametrize(("speed", "every_ms"), [(2, 20), (10, 10), (10, 25), (16, 20), (30, 10)])
def test_the_speed_is_found_and_never_overstated(speed, every_ms):
    assert 0.8 * speed <= closing_speed(approach(speed, every_ms), LOAD, Rules()) <= speed


@pytest.mark.parametrize("refresh_ms", [8, 19, 21, 40, 100, 300, 500])
def test_a_gauge_that_repeats_its_value_never_makes_a_good_speed_too_high(refresh_ms):
    for begins_ms in range(100, 600, 17):
        found = closing_speed(approach(11.5, 20, refresh_ms, begins_ms), LOAD, Rules())
        assert found is None or found <= 12
    assert (found is None) == (refresh_ms >= 300)


@pytest.mark.parametrize("rig", ["manual", "valve"])
async def test_every_method_that_needs_a_load(store, rig):
    with Simulator(speedup=20, wiring=Wiring(rig=rig, channels=(1, 2, 3))) as simulator:
        simulator.adjust(opening_mm=OPENING_MM)
        wired = wiring_of(simulator, BRISK, FEW_POLLS, {"load_cell": PATIENT, "io": PATIENT})
        async with handy_on(simulator, store, wired, zero_strokes=2) as shop:
            for recipe in LOADED:
                await shop.start(recipe, lot=recipe)
                limit = shop.bench.view().setup.plan.limits[0]
                for place, outcome in ((0.3, "pass"), (1.3, "fail")):
                    record = await shop.part(place)
                    assert record.verdict.outcome == outcome, (recipe, record.verdict.reasons)
                    assert limit.attribute or near(record.value, within(limit, place), "0.0025")
    assert len(LOADED) == 6


async def test_the_indicator_shows_that_a_bush_is_no_mandrel(store):
    async with workshop_with(MANUAL, store, speedup=1) as shop:
        shop.person.grip = lambda: Grip(rise_s=0.5, overshoot=0)
        await shop.begin()
        await shop.blocked_by("no_zero")
        rigid = (await shop.zero()).verdict.zero.yield_mm
        soft = (await shop.zero(examples.bush(34.11))).verdict.zero.yield_mm
    assert near(soft - rigid, 3.1416 / 2 * 0.013, "0.003")


async def test_a_transmitter_that_lags_does_not_hide_a_slackened_load(store):
    """The force shown stays in its band for a quarter of a second after the load has gone."""
    async with workshop_with(VALVE, store, {"frame": {"hold_ms": 500}}) as shop:
        await shop.make_ready()
        cycle = asyncio.create_task(shop.measure(34.040))
        await until(lambda: (doing := shop.bench.view().activity) and doing.phase == "reading")
        shop.simulator.inject(Fault.FROZEN_CELL, seconds=0.25)
        shop.simulator.adjust(sag=0.6)
        assert (await cycle).verdict.outcome == "invalid"


async def test_a_dial_is_asked_for_once_the_load_is_at_rest(store):
    async with workshop_with(Wiring(rig="manual", protocol="keyboard"), store) as shop:

        def read_the_dial():
            if (doing := shop.bench.view().activity) and doing.question:
                shop.bench.answer(doing.question.id, shop.simulator.display_mm())

        shop.bench.changed.listeners.append(read_the_dial)
        await shop.make_ready()
        record = await shop.measure(34.07)
        assert near(examples.values(record)["outside_diameter"], 34.07)
        assert record.flags == ("typed", "manual_frame", "speed_not_measured")
