"""A serial number that comes again is asked about, and a subgroup is stored with each part."""

import pytest

from station.model import ConflictError
from tests.support import examples
from tests.support.days import SIZES
from tests.support.examples import GOOD, LARGE
from tests.support.following import Desk
from tests.support.office import PASSWORD, QA

ASKING = {"serial": "S-1", "at_the_page": True}


async def begun(days, *sizes):
    await days.begin()
    await days.zero()
    return [await days.measure(size, **ASKING) for size in sizes]


async def test_nothing_moves_until_the_operator_has_said_which_part_it_is(days):
    [first] = await begun(days, GOOD)
    last_entry = days.store.journal.last_number()
    with pytest.raises(ConflictError, match="whether it is the same part"):
        await days.measure(GOOD, serial="s -1", at_the_page=True)
    assert days.bench.view().measured_as.id == first.id
    assert days.store.journal.last_number() == last_entry


async def test_the_same_part_is_counted_once_however_its_values_differ(days):
    await begun(days, 34.050)
    again = await days.measure(34.078, same_part=True, **ASKING)
    await days.close()
    assert ("same_part" in again.flags, again.attempt) == (True, 2)
    assert (days.findings("L1"), Desk(days.store).tally.parts) == ({}, 1)


@pytest.mark.parametrize("first", [GOOD, LARGE])
async def test_another_part_gets_a_number_of_its_own_and_is_held_however_alike(days, first):
    await begun(days, first)
    others = [await days.measure(GOOD, same_part=False, **ASKING) for _ in range(2)]
    await days.close()
    assert [each.cycle.serial for each in others] == ["S-1 (2)", "S-1 (3)"]
    assert days.waiting("L1") == {"serial_shared": {each.id for each in others}}
    assert Desk(days.store).tally.parts == 3


async def test_a_part_that_qa_sent_back_is_not_asked_about_and_opens_its_closed_lot(days):
    [first] = await begun(days, GOOD)
    await days.close()
    days.store.accounts.add(QA, PASSWORD, "test")
    desk = Desk(days.store)
    desk.move("closed")
    desk.decide("remeasure", first)
    desk.move("open")  # As programs written for release 0.2.0 go on to do.
    [again] = await begun(days, GOOD)
    assert (again.attempt, again.cycle.same_part) == (2, None)


async def test_each_job_begins_a_subgroup_and_a_restart_does_not(days):
    days.store.documents.add([examples.recipe(spc={"subgroup": 3})], "test")
    records = await days.lot("L1", SIZES[:4])
    await days.begin()
    await days.zero()
    records += await days.parts(SIZES[:2])
    await days.restart()
    records += await days.parts(SIZES[:2])
    subgroups = [each.cycle.subgroup for each in records]
    assert [list(dict.fromkeys(subgroups)).index(each) for each in subgroups] == [
        0,
        0,
        0,
        1,
        2,
        2,
        2,
        3,
    ]


async def test_a_pass_does_not_stand_once_the_same_part_reads_far_out(days):
    await days.begin()
    await days.zero()
    await days.measure(GOOD, serial="S1")
    await days.measure(34.8, serial="S1", same_part=True)
    await days.close()
    assert days.findings("L1") == {"no_verdict": 1}
