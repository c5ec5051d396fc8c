"""No part is released twice, and none that stays at the bench."""

from datetime import date

import pytest

from station.model import CheckStandard, ConflictError, LotChanged, Sampling
from station.quality import have_all_measured_again
from tests.support import examples
from tests.support.office import BAD, QA, Office


def returned(store, **labels):
    """A lot of six with no serial numbers, released and then held."""
    office = Office(store, **labels)
    office.parts(6), office.zero()
    office.move("closed", "released", "held")
    return office


def measure_with_one_bad(office, **labels):
    office.begin(**labels)
    office.parts(5), office.part(BAD), office.zero()
    office.move("closed")


@pytest.mark.parametrize("labels", [{}, {"quantity": 6}])
def test_a_returned_lot_that_is_only_opened_again_is_not_counted_twice(store, labels):
    office = returned(store, **labels)
    office.move("open")
    measure_with_one_bad(office, **labels)
    assert office.blockers == ["surplus"]
    office.answer("surplus", "accept")
    office.move("released")
    assert office.lot.summary.released == 5


@pytest.mark.parametrize(
    ("labels", "states"),
    [({}, ("rejected", "held")), ({}, ("open", "held")), ({"quantity": 10}, ("held",))],
)
def test_nor_is_one_that_came_to_its_hold_in_another_way(store, labels, states):
    office = Office(store, **labels)
    office.parts(6), office.zero(), office.move("closed", *states, "open")
    measure_with_one_bad(office, **labels)
    assert (office.blockers, office.evaluation.releasable) == (["surplus"], 5)


def test_a_second_test_after_a_hold_is_no_surplus(store):
    office = returned(store)
    office.add(examples.recipe(id="second"))
    office.move("open"), office.begin(recipe="second"), office.parts(6), office.zero()
    office.move("closed", "released")
    assert office.lot.summary.released == 6


def test_a_surplus_that_an_older_release_let_go_stays_released(store):
    office = Office(store, quantity=2)
    office.parts(3), office.zero(), office.move("closed")
    head = str(store.journal.head_of(store.station))
    store.journal.append(LotChanged(station="bench-1", lot="L1", state="released", head=head), "q")
    assert store.evaluations.fresh(office.lot).summary.released == 3


def test_a_returned_lot_is_measured_again_whole(store):
    office = returned(store)
    have_all_measured_again(store, office.lot, "a complaint", QA)
    assert (office.lot.state, office.tally.awaited) == ("open", 6)
    office.begin(), office.parts(3), office.zero(), office.move("closed")
    assert office.blockers == ["awaiting_measurement"]
    office.move("open"), office.begin()
    office.parts(2), office.part(BAD), office.zero()
    office.move("closed", "released")
    assert (office.tally.parts, office.lot.summary.released) == (6, 5)


def test_a_released_lot_must_be_held_before_it_is_sent_back(office):
    office.parts(2), office.zero(), office.move("closed", "released")
    with pytest.raises(ConflictError, match="only be held"):
        have_all_measured_again(office.store, office.lot, "a complaint", QA)
    assert office.tally.awaited == 0


def test_a_lot_that_was_held_while_in_progress_takes_more_parts(office):
    office.parts(2), office.zero(), office.move("held", "open")
    office.begin(), office.parts(3), office.zero(), office.move("closed", "released")
    assert office.lot.summary.released == 5


@pytest.mark.parametrize(("sampling", "quantity"), [(None, 3), (Sampling(aql=10), 8)])
@pytest.mark.parametrize("kept", [1, 0])
def test_the_part_that_became_a_check_standard_stays(store, sampling, quantity, kept):
    recipe = examples.recipe(sampling=sampling.model_dump(exclude_none=True) if sampling else None)
    office = Office(store, recipe, quantity=quantity)
    first, _ = office.part(), office.part()
    standard = {"recipe": recipe.id, "tooling": examples.TOOLING_ID, "calibration_due": date.max}
    source = first.id if kept else "one of another lot"
    [made] = office.add(CheckStandard(id="C1", from_record=source, **standard))
    office.job = office.job.model_copy(update={"standard": made.ref})
    office.parts(4 if sampling else 1), office.zero()
    assert (office.evaluation.releasable, office.lot.summary.kept_back) == (quantity - kept, kept)
    assert list(office.evaluation.lot.kept_back) == [first.id] * kept
