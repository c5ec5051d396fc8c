"""A check standard of stated value proves the bench, on every kind of frame and default rules."""

from decimal import Decimal

import pytest

from simulators import Block, Mandrel, Simulator
from station.bench import State
from station.cli._demo._hands import WIRING
from station.cli._demo._standards import standards_for
from station.model import InputError, StationError
from tests.people.frames import RIGS
from tests.support import examples
from tests.support.days import SIZES, days_on, sized
from tests.support.examples import SPEEDUP, STANDARD, bush, codes, near
from tests.support.handy import handy_on
from tests.support.shipped import DOCUMENTS

DOCUMENTS_WITH_A_STANDARD = [examples.usual_recipe(), examples.tooling(), examples.standard()]


@pytest.fixture(params=RIGS)
async def any_rig(store, request):
    async with days_on(store, DOCUMENTS_WITH_A_STANDARD, request.param) as opened:
        yield opened


@pytest.fixture
async def proved(store):
    async with days_on(store, DOCUMENTS_WITH_A_STANDARD, "manual") as opened:
        yield opened


async def test_it_is_wanted_once_after_the_first_zero_and_costs_one_stroke(any_rig):
    await any_rig.begin()
    with pytest.raises(StationError, match="Set the zero"):
        await any_rig.verify()
    await any_rig.zero()
    assert any_rig.bench.view().state is State.NEEDS_VERIFICATION
    with pytest.raises(StationError):
        await any_rig.measure()
    reading = await any_rig.verify()
    assert (reading.cycle.kind, reading.verdict.outcome) == ("verification", "pass")
    assert near(reading.value, examples.delta_z(STANDARD))
    assert [each.again for each in any_rig.store.records.evidence(reading.id).results] == [None]
    await any_rig.parts()
    await any_rig.zero()
    assert any_rig.bench.view().state is State.READY
    await any_rig.parts()
    await any_rig.close()
    assert (any_rig.bench.view().job, any_rig.findings("L1")) == (None, {})
    assert any_rig.store.lots.get("L1").summary.tally.parts == 2 * len(SIZES)


@pytest.mark.parametrize(
    ("quirks", "master", "block"),
    [
        ({"dirt_mm": 0.030}, examples.MANDREL, examples.BLOCK),
        ({"dirt_mm": 0.018, "drift_mm": 0.4}, examples.MANDREL, examples.BLOCK),
        ({"scale": 0.5}, examples.MANDREL, examples.BLOCK),
        ({"reversed": True}, examples.MANDREL, examples.BLOCK),
        ({"force_scale": 2.0}, examples.MANDREL, examples.BLOCK),
        ({}, bush(34.110), examples.BLOCK),
        ({}, Mandrel(34.055), examples.BLOCK),
        ({}, examples.MANDREL, Block(34.100)),
    ],
    ids=["dirt", "dirt overnight", "scale", "reversed", "load", "bush", "mandrel", "block"],
)
async def test_no_part_is_measured_on_a_wrong_bench(any_rig, quirks, master, block):
    await any_rig.restart(**quirks)
    any_rig.simulator.mount(block)
    await any_rig.begin()
    for _ in range(2):
        if (await any_rig.zero(master)).verdict.zero:
            assert (await any_rig.verify()).verdict.outcome != "pass"
    with pytest.raises(StationError):
        await any_rig.measure(sized(0.008))


async def test_one_reading_out_means_clean_and_repeat(proved):
    await proved.lot("L1")
    await proved.restart(dirt_mm=0.018, drift_mm=-0.3)
    await proved.begin(lot="L2")
    await proved.zero()
    out = await proved.verify()
    assert (out.verdict.outcome, codes(out.verdict.reasons)) == ("fail", ["standard_out"])
    assert proved.bench.view().blockers[0].id == "no_zero.standard_out"
    proved.simulator.adjust(dirt_mm=0)
    await proved.zero()
    await proved.parts()
    await proved.close()
    assert (proved.findings("L1"), proved.findings("L2")) == ({}, {})


@pytest.mark.parametrize("when", ["before the zero", "before the closing zero"])
async def test_an_error_of_one_step_puts_a_part_on_its_limit_in_doubt(proved, when):
    """Roundings can hide as much again, so the part may truly be over two steps out."""
    await proved.restart(noise_mm=0, dirt_mm=0.001 if when == "before the zero" else 0)
    await proved.begin()
    await proved.zero(), await proved.verify()
    if when == "before the closing zero":
        proved.simulator.adjust(drift_mm=-0.001)
    on_the_limit, inside = await proved.parts([sized(0.001), sized(-0.003)])
    await proved.close()
    assert (on_the_limit.value, inside.verdict.outcome) == (0, "pass")
    assert list(proved.waiting("L1").values()) == [{on_the_limit.id}]


async def test_a_scale_is_taken_as_wrong_by_what_the_scatter_may_have_hidden_too(proved):
    await proved.restart(noise_mm=0, scale=0.85)
    await proved.begin()
    await proved.zero()
    await proved.verify(sized(examples.delta_z(STANDARD) - 0.001))  # It seats a little low.
    too_small = await proved.measure(sized(-0.066))
    assert too_small.verdict.outcome == "pass"
    assert proved.waiting("L1")["standard_off"] == {too_small.id}


async def test_one_beyond_the_gauges_range_has_the_zero_set_again(proved):
    await proved.begin()
    await proved.zero(bush(34.6))
    assert codes((await proved.verify()).verdict.reasons) == ["empty_block"]
    assert proved.blockers == ["no_zero"]


async def test_two_mean_stop_and_bring_the_parts_since_the_last_good_one_before_qa(proved):
    await proved.lot("L1")
    since = await proved.lot("L2")
    await proved.restart(scale=0.7)
    await proved.begin(lot="L3")
    for _ in range(2):
        await proved.zero()
        await proved.verify()
    assert proved.blockers == ["out_of_control"]
    assert proved.waiting("L1") == {}
    assert proved.waiting("L2") == {"out_of_control": {each.id for each in since}}
    await proved.restart(scale=1)
    await proved.zero()
    for blockers in (["verification_due"], []):
        await proved.verify()
        assert proved.blockers == blockers


@pytest.mark.parametrize("night", [{"drift_mm": 0.7}, {}])
async def test_it_is_wanted_again_after_a_zero_that_may_have_lost_its_origin(any_rig, night):
    await any_rig.begin()
    await any_rig.zero()
    await any_rig.parts()
    await any_rig.zero()
    await any_rig.restart(**night)
    await any_rig.zero()
    assert any_rig.blockers == ["verification_due"]
    await any_rig.parts()
    await any_rig.close()
    assert any_rig.findings("L1") == {}


async def test_and_after_dirt_that_gathers_a_little_at_each_check(proved):
    await proved.begin()
    await proved.zero()
    await proved.parts(SIZES[:1])
    asked = []
    for check in (1, 2, 3):
        proved.simulator.adjust(dirt_mm=0.0012 * check)
        await proved.zero()
        asked.append(proved.blockers == ["verification_due"])
    assert any(asked[:2])


async def test_an_error_that_is_in_control_still_holds_the_parts_that_it_could_pass(proved):
    proved.simulator.adjust(dirt_mm=0.006)
    near_the_limit, _, beyond = await proved.lot("L1", map(sized, (-0.005, -0.030, 0.003)))
    assert beyond.verdict.outcome == "pass"
    assert proved.waiting("L1") == {"standard_off": {beyond.id}}
    assert near(near_the_limit.value, -0.011)


@pytest.mark.parametrize(("dirt_mm", "held"), [(0, {}), (0.006, {"standard_off": 1})])
async def test_a_part_near_its_limit_has_a_doubtful_reading_repeated(proved, dirt_mm, held):
    proved.simulator.adjust(dirt_mm=dirt_mm)
    await proved.begin()
    await proved.zero()
    await proved.verify(sized(examples.delta_z(STANDARD) - 0.005 + dirt_mm))  # It reads 0.005 low.
    await proved.measure(sized(-0.030))
    assert proved.blockers == []
    await proved.measure(sized(-0.003 + dirt_mm))
    for _ in range(2):
        assert proved.bench.view().blockers[0].id == "verification_due.near_a_limit"
        await proved.verify()
    assert proved.blockers == []
    await proved.close()
    assert proved.findings("L1") == held


async def test_one_that_is_out_of_date_stops_the_job(store):
    old = examples.standard(calibration_due="2020-01-01", calibrated_on="2019-01-01")
    async with days_on(store, [*DOCUMENTS_WITH_A_STANDARD[:2], old]) as days:
        with pytest.raises(StationError, match="C1"):
            await days.lot("L1")


@pytest.mark.parametrize("value_mm", ["-0.002", "34.055"])
def test_a_value_too_near_the_master_or_of_another_kind_is_refused(store, value_mm):
    with pytest.raises(InputError, match="well away from the mandrel"):
        store.documents.add(
            [*DOCUMENTS_WITH_A_STANDARD[:2], examples.standard(value_mm=value_mm)], "qa"
        )


@pytest.mark.parametrize(("width_mm", "serves"), [(30, True), (20, True), (10, False), (33, False)])
async def test_one_piece_serves_the_recipes_of_its_block_that_load_it_alike(
    proved, width_mm, serves
):
    other = examples.usual_recipe({"width_mm": width_mm}, id="other")
    proved.store.documents.add([other], "qa")
    await proved.begin(recipe="other")
    await proved.zero()
    assert proved.blockers == (["verification_due"] if serves else [])
    if serves:
        reading = await proved.verify()
        assert near(reading.value, reading.cycle.reference_mm, "0.0015")


async def test_a_new_version_of_the_recipe_keeps_its_standard(proved):
    await proved.lot("L1")
    proved.store.documents.add([examples.usual_recipe(name="Renamed")], "qa")
    await proved.lot("L2")
    assert proved.findings("L2") == {}


async def test_the_limits_follow_the_benchs_scatter_between_a_floor_and_a_ceiling(proved):
    async def limit_after(seating_mm, readings):
        proved.simulator.adjust(seating_mm=seating_mm)
        for _ in range(readings):
            if proved.blockers[:1] not in ([], ["verification_due"]):
                await proved.zero()
            found = (await proved.verify()).verdict.characteristics[0]
        return (found.upper - found.lower) / 2

    await proved.begin()
    assert await limit_after(0, 1) == Decimal("0.008")  # The u that ISO 12307-1 allows.
    assert await limit_after(0, 30) == Decimal("0.003")  # Three steps of the indicator.
    assert Decimal("0.003") < await limit_after(0.0015, 45) <= Decimal("0.008")


async def test_every_shipped_method_with_a_master_can_be_verified(store):
    with Simulator(seed=1, speedup=SPEEDUP, wiring=WIRING) as simulator:
        async with handy_on(simulator, store) as shop:
            stated = list(standards_for(list(DOCUMENTS.values())))
            store.documents.add(stated, "qa")
            for standard in stated:
                await shop.start(standard.recipe, lot=standard.id)
                assert shop.blockers == ["verification_due"]
                reading = await shop.run(shop.bench.verify("olga"))
                assert reading.verdict.outcome == "pass", standard.recipe
                await shop.bench.end_job("olga", unchecked=True)
    methods = {DOCUMENTS[each.recipe].method for each in stated}
    assert {"iso3547-a", "iso3547-d", "iso3547-wall", "iso3548-crush-b", "rd31-crush"} <= methods
