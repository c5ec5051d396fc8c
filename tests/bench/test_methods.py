"""Every method and study on the simulated bench, with the demo's hands."""

import asyncio
from datetime import timedelta
from decimal import Decimal

import pytest

from simulators import Simulator, Wiring
from station.audit import Audit
from station.bench import Bench, State
from station.bench import Wiring as StationWiring
from station.cli._demo._hands import Feed
from station.cli._demo._workpieces import within
from station.language import ENGLISH
from station.model import AlarmAnswered, ConflictError, InputError, Kind, Rules, StudyKind
from station.quality import freeze_baseline, plan_study
from station.reports import study_report
from station.store import Filter
from tests.campaign.computer import clock_set_back
from tests.support import examples
from tests.support.examples import codes, near
from tests.support.handy import handy_on
from tests.support.shipped import DOCUMENTS, RECIPES, changed
from tests.support.workshop import until


@pytest.fixture
def simulator():
    with Simulator(speedup=examples.SPEEDUP, wiring=Wiring(channels=(1, 2, 3))) as running:
        yield running


@pytest.fixture
async def shop(simulator, store):
    async with handy_on(simulator, store, answer_timeout_s=2, ram_agreement_mm="0.003") as opened:
        yield opened


async def test_a_good_part_passes_and_a_large_one_fails_by_every_recipe(shop):
    for recipe in RECIPES:
        await shop.start(recipe, lot=recipe)
        limit = shop.bench.view().setup.plan.limits[0]
        for place, outcome in ((0.4, "pass"), (1.4, "fail")):
            record = await shop.part(place)
            assert record.verdict.outcome == outcome, (recipe, record.verdict.reasons)
            assert limit.attribute or near(record.value, within(limit, place), "0.0025"), recipe
    assert shop.store.records.counts(Filter()) == {"pass": len(RECIPES), "fail": len(RECIPES)}


async def test_the_wall_gives_the_grade(shop):
    await shop.start("shell-50-grading")
    grades = [(await shop.part(place)).verdict.grade for place in (0.15, 0.5, 0.85, 1.2)]
    assert [grade and (grade.name, grade.colour) for grade in grades] == [
        ("A", "red"),
        ("B", "blue"),
        ("C", "green"),
        None,
    ]


async def test_a_hand_gauge_that_is_empty_or_frozen(shop):
    await shop.start("shell-50-grading")
    shop.hands.choice = Feed.NOTHING
    assert codes((await shop.part()).verdict.reasons) == ["empty_block"]
    shop.hands.choice = Feed.AUTOMATIC
    shop.bench.changed.listeners.append(
        lambda: (
            (doing := shop.bench.view().activity)
            and doing.phase == "taking_off"
            and shop.simulator.adjust(frozen=True)
        )
    )
    assert codes((await shop.part()).verdict.reasons) == ["indicator_frozen"]


async def test_a_marine_shell_needs_its_melt_its_soak_and_its_number(shop):
    with pytest.raises(InputError, match="melt"):
        await shop.bench.choose_job("marine-200-complete", "block-200", "L1", "olga")
    await shop.start("marine-200-complete")
    shop.bench.take_temperatures(Decimal(15), Decimal(25), Decimal("1.9"))
    await shop.blocked_by("soak_too_short")
    shop.bench.take_temperatures(Decimal(15), Decimal(25), Decimal(2))
    with pytest.raises(InputError, match="serial"):
        await shop.part(serial=None)
    record = await shop.part()
    found = {each.name for each in record.verdict.characteristics}
    assert record.cycle.job.melt == "M-7"
    assert found >= {"back_contact", "joint_contact", "wall_thickness", "free_diameter", "surface"}
    assert found >= {"oil_clearance", "bonding", "composition", "marking", "stamps"}


async def test_a_bench_with_no_devices_runs_what_needs_none(store):
    store.documents.add(list(DOCUMENTS.values()), "test")
    async with Bench(store, StationWiring(), Rules(zero_strokes=2)) as bench:

        async def answered(request, *answers):
            task = asyncio.create_task(request)
            for answer in answers:
                await until(lambda: (doing := bench.view().activity) and doing.question)
                bench.answer(bench.view().activity.question.id, answer)
            return await task

        await bench.choose_job("shell-64-spread", None, "L1", "olga")
        record = await answered(bench.measure("olga"), "64,9", "no")
        assert (record.value, codes(record.verdict.reasons)) == (Decimal("0.9"), ["not_conforming"])

        await bench.choose_job("200A205x100-S3", "tape-205", "L2", "olga")
        await answered(bench.zero("olga"), "0.10", True, "0.10")
        record = await answered(bench.measure("olga"), "0.65")
        assert (record.value, record.flags) == (Decimal("205.1771"), ("typed",))  # 205.002 + 0.55/π

        await bench.choose_job(examples.RECIPE_ID, examples.TOOLING_ID, "L3", "olga")
        assert codes(bench.view().blockers)[:2] == ["no_frame", "no_indicator"]
    assert list(Audit(store).findings()) == []


async def test_a_study_survives_a_restart_and_repeats_what_was_invalid_or_suspect(simulator, store):
    async with handy_on(simulator, store) as shop:
        study = await shop.study()
        for _ in range(3):
            await shop.part()
        simulator.adjust(speed_factor=2)
        assert (await shop.part()).verdict.outcome == "invalid"
        simulator.adjust(speed_factor=1)
    async with handy_on(simulator, store) as shop:
        await shop.prepare()
        assert shop.bench.view().briefing.slot == 3
        await shop.part()
        simulator.adjust(drift_mm=0.01)
        await shop.prepare(), await shop.prepare()  # It has moved, so the bench wants it twice.
        # Only the fourth was measured on the zero that moved.
        assert shop.bench.view().briefing.slot == 3
        result = await shop.finish(study)
        # Seating scatters Δz by 0.5 µm and the indicator's step by 0.3 µm; u is four times that.
        assert result.passed
        assert near(result.value_mm, "0.0024", "0.001")
        assert store.records.counts(Filter()).total() == 0
        assert store.records.counts(Filter(kind=Kind.STUDY)).total() == 48 + 2

        second = await shop.study(StudyKind.COMPARABILITY, first_study=study.id)
        assert (await shop.finish(second)).value_mm < Decimal("0.001")


async def test_what_the_studies_allow(simulator, store):
    async with handy_on(simulator, store, verification_days=30) as shop:
        await shop.start(examples.RECIPE_ID)
        await shop.blocked_by("rig_overdue")
        u = (await shop.finish(await shop.study())).value_mm

        store.documents.add([changed(examples.RECIPE_ID, guard_band=True)], "test")
        await shop.start(examples.RECIPE_ID)
        centre, edge = await shop.part(0.5), await shop.part(0.985)
        assert (centre.verdict.outcome, centre.cycle.uncertainty.value_mm) == ("pass", u)
        assert (edge.verdict.outcome, codes(edge.verdict.reasons)) == ("fail", ["guard_band"])
        with clock_set_back(store, -timedelta(days=31)):
            await shop.blocked_by("temperatures_stale", "zero_check_due", "rig_overdue")

        elsewhere = await shop.study(StudyKind.COMPARABILITY, first_mm=[Decimal("-0.010")] * 24)
        assert not (await shop.finish(elsewhere)).passed
        await shop.start("shell-64-crush-a")
        with pytest.raises(ConflictError, match="failed the study"):
            await shop.part()
        await shop.start("30A34x30-rings")
        assert shop.bench.view().state is State.READY


async def test_a_gauge_study_takes_each_part_in_a_random_order(shop):
    study = await shop.study(StudyKind.GRR, parts=4, appraisers=("Ann", "Bo"), trials=2)
    rounds = [[slot.part for slot in study.slots[i : i + 4]] for i in range(0, 16, 4)]
    assert [sorted(parts) for parts in rounds] == [[1, 2, 3, 4]] * 4
    # Two rounds of 20 parts are alike by chance once in 20! times.
    design = {"parts": 20, "appraisers": ("Ann", "Bo"), "trials": 2}
    tools = examples.RECIPE_ID, examples.TOOLING_ID
    slots = plan_study(shop.store, "quentin", StudyKind.GRR, *tools, **design).slots
    assert len({tuple(slot.part for slot in slots[i : i + 20]) for i in range(0, 80, 20)}) == 4
    await shop.finish(study)
    report = study_report(shop.store, shop.store.studies.get(study.id), ENGLISH)
    assert not report.draft
    assert "grid" in [block.kind for block in report.blocks]


async def test_a_broken_rule_stops_the_next_part_until_it_is_answered(shop):
    await shop.start("shell-64-crush-b")
    for number in range(20):
        await shop.part(0.4 + 0.05 * (number % 5), serial=None)
    freeze_baseline(shop.store, Filter(recipe="shell-64-crush-b"), 20, "quentin")
    await shop.bench.refresh()
    for _ in range(5):
        assert shop.bench.view().briefing.alarms == ()
        await shop.part(0.8, serial=None)
    [alarm] = [each.raised for each in shop.bench.view().briefing.alarms]
    with pytest.raises(ConflictError, match="cause"):
        await shop.part()
    shop.store.control.answer(AlarmAnswered(alarm=alarm.id, cause="wear", action="changed"), "olga")
    await shop.blocked_by()


async def test_a_study_with_no_zero_ends_with_its_last_measurement(shop):
    wanted = {"reference_mm": Decimal(1), "repeats": 3}
    study = plan_study(shop.store, "quentin", StudyKind.TYPE1, "shell-64-spread", None, **wanted)
    await shop.bench.choose_study(study.id, "olga")
    for _ in range(3):
        await shop.part()
    assert (shop.bench.view().job, shop.store.studies.get(study.id).finished) == (None, True)
