"""A run of 20,000 under its control plan: 3 first, 5 each hour, and 1 last."""

import pytest

from station.language import ENGLISH
from station.model import (
    BaselineFrozen,
    ConflictError,
    DeniedError,
    InputError,
    LotDetails,
    QualitySettings,
    Role,
    User,
)
from station.quality import Catalogue, Overview, correct_lot, presses, read_process
from station.reports import lot_label
from station.store import Filter
from tests.lots.runs import QUANTITY, WITH_A_FAIL, patrolling, planned, refusal
from tests.support import examples
from tests.support.days import SIZES
from tests.support.examples import LARGE
from tests.support.following import Desk, Works
from tests.support.office import QA


@pytest.fixture
async def press(store):
    async with patrolling(store) as patrol:
        yield patrol


async def test_a_sound_run_is_released_whole_and_its_set_up_scrap_counts_nowhere(press):
    scrap = await press.check("setup", (LARGE, LARGE, SIZES[1]))
    await press.days.bench.end_job("olga")
    checks = [await press.start()]
    checks += [await press.check("patrol", after=60) for _ in range(2)]
    checks.append(await press.check("last_off", after=30))
    press.desk.move("closed")

    assert [each.verdict.outcome for each in scrap] == ["fail", "fail", "pass"]
    assert [len(pieces) for pieces in checks] == [3, 5, 5, 1]
    subgroups = [{each.cycle.subgroup for each in pieces} for pieces in checks]
    assert list(map(len, subgroups)) == [1] * 4
    assert len(set.union(*subgroups)) == 4
    assert press.release(printed=True) == QUANTITY

    store, setup = press.store, press.desk.evaluation.lot.runs[0].setup
    charted = read_process(store, setup, setup.plan.limits[0], Filter(), 100)
    assert list(map(len, charted.subgroups)) == [3, 5, 5, 1]
    total = Overview(store, Catalogue(store), QualitySettings(), Filter()).total()
    assert (total.parts, total.failed) == (14, 0)
    paper = press.desk.report()
    for words in ("20000 parts are released", "patrol 2, last-off 1", "approved by quentin"):
        assert words in paper
    assert "not released" not in paper.replace("Rejected parts are not released", "")
    assert "Released: 20000" in " ".join(lot_label(press.desk.lot, ENGLISH).lines)


async def test_a_check_costs_three_strokes_while_the_tooling_stays_and_the_zero_holds(press):
    await press.start()
    await press.start("L2")
    for lot in ("L1", "L2", "L1"):
        await press.check("patrol", lot=lot, after=35)
        assert press.strokes_beside_the_parts == 3
    press.days.simulator.adjust(drift_mm=0.02)
    await press.check("patrol", lot="L2", after=30)
    opening = press.store.records.evidence(press.records[0].id)
    assert len(opening.takes) == 3


async def test_a_closing_stroke_that_disagrees_is_made_in_full_and_doubts_the_check(press):
    await press.start()
    await press.begin("patrol")
    await press.obey([34.047, *SIZES[:3]])
    await press.days.measure(SIZES[3])
    press.days.simulator.adjust(drift_mm=0.02)
    first_try, *_ = await press.obey([])
    assert len(press.store.records.evidence(first_try.id).takes) == 3
    assert "zero_moved" in press.desk.blockers


async def test_no_patrol_comes_before_someone_else_has_approved_a_good_first_off(press):
    assert await refusal(press.begin("patrol")) == ["first_off_needed"]
    await press.check("first_off", WITH_A_FAIL)
    with pytest.raises(ConflictError, match="No first-off waits"):
        press.approve()
    await press.check("first_off")
    assert await refusal(press.begin("patrol")) == ["approval_needed"]
    for user in (User(name="olga", role=Role.ADMIN), User(name="oleg", role=Role.OPERATOR)):
        with pytest.raises(DeniedError):
            press.approve(user)
    press.wait(80)  # The press waits too, so nothing is missed.
    press.approve()
    await press.check("last_off", after=50)
    press.desk.move("closed")
    assert press.release() == QUANTITY - 1


@pytest.mark.parametrize(
    ("answer", "scrapped", "released"),
    [("reject", None, 17_400), ("sort", 120, 19_880), ("accept", None, 19_999)],
)
async def test_a_failed_check_holds_what_was_made_since_the_last_good_one(
    press, answer, scrapped, released
):
    await press.start()
    await press.check("patrol", after=60, count=2400)
    await press.check("patrol", WITH_A_FAIL, after=60, count=4900)
    assert (press.run.state, press.desk.findings) == ("held", [("check_failed", 0)])
    assert await refusal(press.begin("patrol")) == ["first_off_needed"]
    await press.start(after=120, count=5000)
    await press.check("last_off", after=60, count=QUANTITY)
    press.desk.move("closed")
    assert press.desk.blockers == ["check_failed"]
    assert press.desk.evaluation.findings[0].found.portion.parts == 2600

    with pytest.raises(DeniedError):
        press.desk.answer("check_failed", answer, password="wrong", scrapped=scrapped)
    press.desk.answer("check_failed", answer, scrapped=scrapped)
    assert press.release(printed=True) == released
    assert f"{released} of the lot’s 20000 parts are released" in press.desk.report()
    certificate = press.desk.certificate()
    assert f"Quantity, pcs {released}" in certificate
    assert ("A check failed" in certificate, "scrapped" in certificate) == (
        answer != "reject",
        False,
    )
    assert press.desk.tally.rejected == (5 if answer == "reject" else 1)


@pytest.mark.parametrize("decision", ["void", "concession", "reject", "remeasure"])
async def test_no_decision_on_the_failed_piece_frees_its_portion(press, decision):
    await press.start()
    _, failed, *_ = await press.check("patrol", WITH_A_FAIL, after=60)
    press.desk.decide(decision, failed)
    if decision == "remeasure":
        await press.check("final", SIZES[:1])
        await press.days.close()
    assert (press.run.state, press.desk.blockers) == ("held", ["check_failed"])


async def test_a_portion_that_is_known_only_by_time_needs_its_scrap_counted(press):
    await press.start()
    await press.check("patrol", after=60)
    await press.check("patrol", WITH_A_FAIL, after=60)
    for answer, scrapped, problem in (
        ("reject", None, "how many parts"),
        ("sort", 0, "at least 1"),
        ("reject", 4, "at least 5"),
        ("sort", QUANTITY + 1, "only 20000 left"),
    ):
        with pytest.raises(InputError, match=problem):
            press.desk.answer("check_failed", answer, scrapped=scrapped)


async def test_an_answer_lapses_when_its_portion_turns_out_larger(press):
    await press.start()
    await press.check("patrol", after=60, count=2000)
    await press.check("patrol", WITH_A_FAIL, after=60, count=4000)
    press.desk.answer("check_failed", "reject")
    assert press.desk.blockers == []
    press.desk.move("closed")  # With no new first-off, all the rest is of that set-up.
    assert press.desk.blockers == ["check_failed"]
    press.desk.answer("check_failed", "reject")
    assert press.release() == 2000


@pytest.mark.parametrize(("gap", "missed"), [(89, False), (91, True)])
async def test_a_check_is_missed_once_it_is_nearer_to_the_next(press, gap, missed):
    await press.start()
    press.wait(gap)
    [due] = presses(press.store)
    assert (due.is_overdue, due.minutes_left) == (True, 60 - gap)
    await press.check("patrol")
    assert press.desk.findings == [("check_missed", 0)] * missed


async def test_no_check_falls_due_while_the_press_stands(press):
    await press.start()
    press.wait(20)
    press.note(stopped=True)
    press.wait(600)
    assert (press.run.state, presses(press.store)[0].is_overdue) == ("stopped", False)
    press.note(stopped=False)
    assert presses(press.store)[0].minutes_left == 40
    await press.check("patrol", after=40)
    press.wait(100)
    press.note(stopped=True)  # Too late to excuse anything.
    await press.check("last_off")
    assert press.desk.findings == [("check_missed", 0)]


@pytest.mark.parametrize("how", ["setup", "first_off"])
async def test_a_press_that_is_set_anew_with_no_last_off_leaves_a_portion_unchecked(press, how):
    await press.start()
    await press.check(how, SIZES[:3], after=50)
    assert press.desk.findings == [("portion_unchecked", 0)]
    assert await refusal(press.begin("patrol")) in (["first_off_needed"], ["approval_needed"])


@pytest.mark.parametrize(
    ("sizes", "blocker"),
    [
        (SIZES, "first_off_unapproved"),
        (SIZES[:2], "portion_unchecked"),
        (WITH_A_FAIL, "portion_unchecked"),
    ],
)
async def test_a_first_off_alone_does_not_release_the_quantity(press, sizes, blocker):
    await press.check("first_off", sizes)
    if press.days.bench.view().job:
        await press.days.close()
    press.desk.move("closed")
    assert press.desk.blockers == [blocker]


@pytest.mark.parametrize(
    ("last_off", "after", "blockers"),
    [(1, 5, ["no_last_off"]), (0, 5, []), (0, 200, ["check_missed"])],
)
async def test_the_end_of_a_run_is_held_to_its_plan(press, last_off, after, blockers):
    press.store.documents.add([planned(last_off=last_off)], "test")
    await press.start()
    press.wait(after)
    press.desk.move("closed")
    assert press.desk.blockers == blockers


async def test_the_quantity_is_held_to_the_count_of_the_last_off(press):
    await press.start()
    await press.check("patrol", after=60, count=9000)
    await press.check("last_off", after=60, count=18_000)
    with pytest.raises(InputError, match="9000"):
        press.note(count=8000)
    press.desk.move("closed")
    assert press.desk.blockers == ["quantity_in_question"]
    correct_lot(press.store, press.desk.lot, None, LotDetails(quantity=18_000), "made", QA.name)
    assert press.release() == 18_000


async def test_a_broken_rule_holds_a_portion_of_its_own_press_only(press):
    centre = examples.delta_z(34.064)
    frozen = {"recipe": examples.RECIPE_ID, "characteristic": "delta_z", "parts": 50}
    press.store.journal.append(BaselineFrozen(**frozen, centre=centre, sigma=0.012), QA.name)
    await press.start()
    await press.start("L2")
    await press.check("patrol", (34.077, 34.079, 34.076, 34.080, 34.078), after=60)
    await press.check("patrol", lot="L2")
    assert (press.run.state, press.run.last.result) == ("held", "out_of_control")
    assert press.desk.findings == [("check_failed", 0), ("alarm_unanswered", 0)]
    assert Desk(press.store, "L2").findings == []


async def test_a_check_goes_on_after_a_restart_and_after_being_chosen_again(press):
    await press.start()
    pieces = await press.check("patrol", SIZES[:2], after=60)
    await press.days.restart()
    pieces += [each for each in await press.obey(SIZES[:1]) if each.cycle.kind == "part"]
    pieces += await press.check("patrol")
    assert (len(pieces), len({each.cycle.subgroup for each in pieces})) == (5, 1)
    assert (press.days.bench.view().job, press.run.last.result) == (None, "good")


async def test_a_fail_under_a_number_that_an_earlier_check_had_counts_in_its_own_check(press):
    await press.start()
    for sizes in (SIZES, WITH_A_FAIL):
        await press.check("patrol", (), after=60)
        for number, size in enumerate(sizes[:5]):
            await press.days.measure(size, serial=f"N{number}")
        await press.obey([])
    [run] = press.desk.evaluation.lot.runs
    assert [check.result for check in run.checks] == ["good", "good", "failed"]


async def test_a_bad_part_of_a_final_inspection_is_signed_for(press):
    await press.start()
    await press.check("last_off", after=30)
    await press.check("final", WITH_A_FAIL)
    await press.days.close()
    press.desk.move("closed")
    assert press.desk.blockers == ["bad_outside_checks"]
    press.desk.answer("bad_outside_checks", "accept")
    assert press.release() == QUANTITY - 1


async def test_a_plant_approves_and_answers_and_its_bench_measures_through_an_outage(
    press, tmp_path
):
    with Works("sqlite:///plant.db", tmp_path) as works:
        line, desk = works.join(press.store), Desk(works.plant)
        await press.check("first_off")
        await press.check("patrol", after=60)
        await press.check("last_off", [LARGE], after=60)
        press.desk.move("closed")
        line.meet()
        assert desk.blockers == ["check_failed", "first_off_unapproved"]
        press.approve(store=works.plant)
        desk.answer("check_failed", "sort", scrapped=300)
        desk.move("released")
        line.meet()
        assert desk.lot.summary.released == press.desk.lot.summary.released == 19_700
        assert (press.desk.blockers, works.audits()) == ([], [])


async def test_a_check_needs_a_plan_and_a_plan_excludes_sampling(press):
    with pytest.raises(InputError, match="not both"):
        examples.recipe(control_plan=planned().control_plan.model_dump(), sampling={"aql": 1})
    press.store.documents.add([examples.usual_recipe()], "test")
    assert await refusal(press.begin("first_off")) == ["no_control_plan"]
