"""How far a held portion of a run reaches, and what an answer on it covers."""

import pytest

from station.model import ConflictError, InputError, LotDetails
from station.quality import correct_lot
from tests.lots.runs import QUANTITY, WITH_A_FAIL, patrolling, refusal
from tests.support import examples
from tests.support.following import Desk
from tests.support.office import QA


@pytest.fixture
async def press(store):
    async with patrolling(store) as patrol:
        yield patrol


def held(press):
    press.desk.move("closed")
    findings = press.desk.evaluation.open_findings
    return [(x.rule.cause, x.found.portion and x.found.portion.parts) for x in findings]


@pytest.mark.parametrize(
    ("answer", "scrapped", "counts", "parts"),
    [
        ("sort", 50, (2000, 4000), 18_000),
        ("accept", None, (2000, 4000), 18_000),
        ("reject", 2000, (None, None), None),
    ],
)
async def test_an_answer_on_an_hour_does_not_cover_the_rest_of_the_run(
    press, answer, scrapped, counts, parts
):
    await press.start()
    await press.check("patrol", after=60, count=counts[0])
    await press.check("patrol", WITH_A_FAIL, after=60, count=counts[1])
    press.desk.answer("check_failed", answer, scrapped=scrapped)
    assert held(press) == [("check_failed", parts)]
    press.desk.answer("check_failed", answer, scrapped=scrapped)
    assert press.desk.blockers == []


async def test_a_sorted_portion_that_grew_until_the_next_first_off_is_held_again(press):
    await press.start(count=0)
    await press.check("patrol", WITH_A_FAIL, after=60, count=2000)
    press.desk.answer("check_failed", "sort", scrapped=50)
    await press.start(after=400, count=18_000)
    await press.check("last_off", after=30, count=QUANTITY)
    assert held(press) == [("check_failed", 18_000)]


@pytest.mark.parametrize(("count", "found"), [(6, []), (15_000, [("portion_unchecked", 15_000)])])
async def test_what_is_counted_before_the_first_good_first_off_is_held(press, count, found):
    await press.check("first_off", WITH_A_FAIL, count=3)
    await press.start(after=360, count=count)
    await press.check("last_off", after=60, count=QUANTITY)
    assert held(press) == found


async def test_what_is_counted_between_a_last_off_and_a_first_off_is_held(press):
    await press.start()
    await press.check("last_off", after=60, count=2000)
    await press.start(after=400, count=18_000)
    await press.check("last_off", after=30, count=QUANTITY)
    assert held(press) == [("portion_unchecked", 16_000)]


async def test_a_run_that_is_given_up_on_a_new_die_is_held_to_its_count(press):
    await press.start()
    await press.check("last_off", after=60, count=2000)
    await press.check("first_off", WITH_A_FAIL, after=30, count=2003)
    assert held(press) == [("quantity_in_question", None)]


async def test_a_stop_that_nobody_ended_excuses_nothing(press):
    await press.start(count=0)
    press.note(stopped=True)
    await press.check("last_off", after=600, count=QUANTITY)
    assert held(press) == [("check_missed", QUANTITY)]


async def test_scrap_is_counted_once_when_its_portion_gets_another_cause(press):
    await press.start()
    await press.check("patrol", after=60, count=8000)
    press.desk.move("closed")
    press.desk.answer("no_last_off", "reject")
    press.desk.move("open")
    await press.check("last_off", [examples.LARGE], after=10, count=QUANTITY)
    press.desk.move("closed")
    with pytest.raises(InputError, match="at least 12000"):
        press.desk.answer("check_failed", "sort", scrapped=5)
    press.desk.answer("check_failed", "reject")
    assert press.release() == 8000


async def test_a_mistyped_count_sizes_no_portion_and_can_be_corrected(press):
    await press.start()
    await press.check("patrol", after=60, count=24_000)
    mistyped = press.run.last.id
    await press.check("patrol", WITH_A_FAIL, after=60)
    assert held(press)[0] == ("check_failed", None)
    press.desk.move("open")
    press.note(check=mistyped, count=2400)
    press.note(count=4800)
    assert held(press) == [("check_failed", 17_600)]


async def test_a_check_does_not_go_on_under_a_recipe_that_has_lost_its_plan(press):
    await press.start()
    await press.begin("patrol")
    press.store.documents.add([examples.usual_recipe(trace="press")], "test")
    assert await refusal(press.begin("patrol")) == ["no_control_plan"]


async def test_two_runs_are_not_joined(press):
    await press.start()
    await press.start("L2")
    with pytest.raises(ConflictError, match="run of its own"):
        correct_lot(press.store, Desk(press.store, "L2").lot, "L1", LotDetails(), "x", QA.name)


@pytest.mark.parametrize(("stopped", "found"), [(False, [("check_missed", None)]), (True, [])])
async def test_a_long_wait_for_approval_is_excused_only_by_a_stop(press, stopped, found):
    await press.check("first_off")
    press.note(stopped=stopped)
    press.wait(480)
    press.approve()
    press.note(stopped=False)
    await press.check("last_off", after=1)
    assert held(press) == found


@pytest.mark.parametrize(("minutes", "found"), [(20, []), (200, [("portion_unchecked", None)])])
async def test_a_first_off_that_is_never_approved_does_not_hide_hours(press, minutes, found):
    await press.check("first_off")
    await press.start(after=minutes)
    await press.check("last_off", after=30)
    assert held(press) == found
