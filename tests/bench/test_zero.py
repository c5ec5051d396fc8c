"""The bracket of zeros around each part, on default rules."""

import pytest

from simulators import Simulator
from tests.campaign.computer import sleeper
from tests.people.frames import RIGS
from tests.support import examples
from tests.support.days import SIZES, days_on, sized
from tests.support.examples import MANDREL, bush, codes, near
from tests.support.workshop import workshop_on


@pytest.fixture(params=RIGS)
async def proved(store, request):
    documents = [examples.usual_recipe(), examples.tooling(), examples.standard()]
    async with days_on(store, documents, request.param) as opened:
        await opened.begin()
        await opened.zero()
        yield opened


@pytest.mark.parametrize(
    ("move_mm", "doubted"), [(0.005, ["low"]), (-0.005, ["high"]), (0.001, []), (0.04, None)]
)
async def test_a_move_puts_in_doubt_only_the_parts_that_it_could_carry_past_a_limit(
    proved, move_mm, doubted
):
    values = {"low": -0.062, "middle": -0.030, "high": -0.003}
    records = dict(zip(values, await proved.parts(map(sized, values.values())), strict=True))
    proved.simulator.adjust(drift_mm=move_mm)
    await proved.close()
    names = ["low", "middle"] if doubted is None else doubted
    assert proved.waiting("L1").get("zero_moved", set()) == {records[each].id for each in names}


async def test_so_is_a_fail_that_it_could_have_caused(proved):
    barely, _ = await proved.parts(map(sized, (0.003, 0.020)))
    proved.simulator.adjust(drift_mm=0.006)
    await proved.close()
    assert proved.waiting("L1") == {"zero_moved": {barely.id}}


async def test_a_bush_left_in_at_the_closing_check_gets_a_second_try(proved):
    await proved.parts()
    await proved.bench.end_job("olga")
    first = await proved.zero(bush(SIZES[0]))
    assert codes(first.verdict.notes) == ["zero_drifted"]
    assert proved.bench.view().job
    await proved.zero()
    assert proved.bench.view().job is None
    await proved.lot("L2")
    assert (proved.findings("L1"), proved.findings("L2")) == ({}, {})


async def test_a_first_try_stands_if_there_is_no_second(proved):
    await proved.parts()
    proved.simulator.adjust(drift_mm=0.07)
    await proved.zero()
    await proved.bench.end_job("olga", unchecked=True)
    assert proved.findings("L1")["zero_moved"] == len(SIZES)


async def test_a_zero_on_a_bush_that_is_put_right_at_once_leaves_no_doubt(proved):
    await proved.parts()
    await proved.close()
    await proved.begin(lot="L2")
    for master in (bush(34.110), MANDREL):
        await proved.zero(master)
    await proved.parts()
    await proved.close()
    assert (proved.findings("L1"), proved.findings("L2")) == ({}, {})


async def test_drift_in_one_lot_says_nothing_of_a_lot_that_was_closed_before(proved):
    await proved.parts()
    await proved.close()
    for _ in range(2):
        await proved.restart()
    await proved.begin(lot="L2")
    await proved.zero()
    await proved.parts()
    proved.simulator.adjust(drift_mm=0.07)
    await proved.close()
    assert (proved.findings("L1"), proved.findings("L2")) == ({}, {"zero_moved": len(SIZES)})


async def test_parts_from_a_worn_die_do_not_read_like_the_master(proved):
    records = await proved.parts(map(sized, (-0.001, -0.0015, -0.001, -0.002)))
    await proved.zero()
    records += await proved.parts(map(sized, (-0.001, -0.002)))
    await proved.close()
    assert "like_master" not in proved.findings("L1")
    assert not any("like_mandrel" in each.flags for each in records)


@pytest.mark.parametrize("shift", [0.012, -1.3])
async def test_after_a_night_the_ram_closes_the_bracket_that_the_indicator_cannot(days, shift):
    await days.make_ready()
    await days.parts()
    await days.restart(drift_mm=shift, ram_drift_mm=0.004)
    morning = await days.zero()
    assert (morning.flags, morning.verdict.notes, days.blockers) == (("new_origin",), (), [])
    await days.parts()
    await days.close()
    assert days.findings("L1") == {}


async def test_so_it_does_for_an_indicator_that_switched_itself_off_while_the_pc_slept(days):
    with sleeper() as sleep:
        await days.make_ready()
        await days.parts()
        sleep(hours=12)
        days.simulator.adjust(drift_mm=0.04)
        days.temperatures("21", "21")
        assert (await days.close()).flags == ("new_origin",)


async def test_with_no_ram_to_go_by_parts_left_unchecked_overnight_are_in_doubt(days):
    days.simulator.adjust(ram_step_mm=0.05)
    await days.make_ready()
    await days.parts()
    await days.restart(drift_mm=0.9)
    await days.close()
    assert days.findings("L1") == {"zero_moved": len(SIZES)}


@pytest.mark.parametrize("ram", [{"ram_step_mm": 0.05}, {"ram_noise_mm": 0.03}, {}])
async def test_new_origins_and_remounted_tooling_between_lots_raise_no_alarm(days, ram):
    for number in range(4):
        await days.restart(drift_mm=0.3 * number, ram_drift_mm=-0.03 * number, **ram)
        await days.lot(f"L{number}")
    assert [days.findings(f"L{number}") for number in range(4)] == [{}] * 4


async def test_with_no_check_standard_any_of_a_lots_zeros_may_have_been_the_right_one(days):
    days.simulator.adjust(noise_mm=0)
    await days.begin()
    for check in range(5):
        days.simulator.adjust(dirt_mm=0.0017 * check)
        last = await days.zero()
        _, edge = await days.parts(map(sized, (-0.030, 0.0017 * check - 0.002)))
    await days.close()
    assert last.flags == ("crept",)
    assert near(examples.values(last)["total_drift"], 0.0068, "0.001")
    assert edge.verdict.outcome == "pass"
    assert edge.id in days.waiting("L1")["zero_crept"]
    assert days.findings("L1")["zero_crept"] <= 5


async def test_over_the_wires_a_bush_yields_by_the_standards_v(store):
    with Simulator(seed=3, speedup=2) as simulator:
        async with workshop_on(simulator, store, settle_timeout_ms=3000) as shop:
            simulator.adjust(frame_mm_per_kn=0.002)
            await shop.make_ready()
            rigid = (await shop.zero()).verdict.zero.yield_mm
            soft = (await shop.zero(bush(34.06))).verdict.zero.yield_mm
    assert near(rigid, 9.5 * 0.002)
    assert near(soft - rigid, 3.1416 / 2 * 0.013, "0.003")
