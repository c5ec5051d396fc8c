"""A lot of 50 at AQL 6.5, level II, has the letter D: a sample of 8, of which 1 may fail."""

import pytest

from station.bench._jobs._orders import Order, labels_of
from station.model import ConflictError, InputError, LotDetails
from station.quality import correct_lot, resume_sampling
from tests.support import examples
from tests.support.office import BAD, QA

RECIPE = examples.recipe(sampling={"aql": "6.5"}, trace="press; coil")


def labels(office, lot, trace=(), **given):
    order = Order(RECIPE.id, None, lot, particulars=LotDetails(**given), trace=dict(trace))
    return {k: v for k, v in labels_of(office.store, order, RECIPE).items() if k != "lot"}


def submit(office, lot, good, bad=0, quantity=50):
    office.begin(lot, **labels(office, lot, quantity=quantity))
    fails = [office.part(BAD) for _ in range(bad)]
    office.parts(good), office.zero()
    return fails


@pytest.fixture
def office(office):
    office.add(RECIPE)
    return office


def test_a_sample_speaks_for_its_lot_once_it_is_whole(office):
    submit(office, "A", 6, bad=1)
    assert (office.blockers, office.findings) == (["sample_short"], [])
    office.part(), office.zero()
    office.move("closed", "released", printed=True)
    for words in (
        "AQL 6.5, level II, normal",
        "Sample 8, accept 1",
        "42 parts were not measured, and are accepted on the sample",
        "49 of the lot’s 50 parts are released. On a sample in which 7 of 8",
    ):
        assert words in office.report()


@pytest.mark.parametrize("undo", ["remeasure", "concession", "measure more", "ease the plan"])
def test_nothing_undoes_a_fail_in_the_sample(office, undo):
    fail, _ = submit(office, "A", 6, bad=2)
    if undo == "ease the plan":
        office.add(examples.recipe(sampling={"aql": 10}))
        office.begin(quantity=50)
    elif undo != "measure more":
        office.decide(undo, fail)
    office.parts(10), office.zero()
    assert office.blockers == ["sample_failed"]
    with pytest.raises(ConflictError, match="Choose one of sort"):
        office.answer("sample_failed", "accept")


def test_voiding_a_fail_out_of_the_sample_needs_a_signature(office):
    fail, _ = submit(office, "A", 7, bad=2)
    office.decide("void", fail)
    assert office.blockers == ["sample_voided"]


def test_a_part_too_far_out_for_the_gauge_is_a_bad_part(office):
    submit(office, "A", 6, bad=1)
    office.part("0.100"), office.part()
    office.answer("no_verdict", "reject")
    assert "sample_failed" in office.blockers


def test_a_lot_that_is_sorted_goes_part_by_part(office):
    submit(office, "A", 6, bad=2, quantity=30)
    office.move("closed")
    office.answer("sample_failed", "sort")
    assert (office.lot.state, office.evaluation.coverage[0].target) == ("open", 30)
    office.parts(21), office.zero()
    assert office.blockers == ["not_all_measured"]
    office.part(), office.zero()
    assert (office.blockers, office.tally.accepted) == ([], 28)


def test_what_is_not_measured_is_not_released(office):
    submit(office, "A", 6, bad=2)
    office.answer("sample_failed", "sort"), office.answer("not_all_measured", "accept")
    office.move("closed", "released", printed=True)
    assert "42 parts were not measured, and are not released" in office.report()


def test_the_quantity_is_the_operators_only_until_the_first_part(office):
    with pytest.raises(InputError, match="quantity"):
        labels(office, "A")
    office.begin("A", **labels(office, "A", quantity=5))
    submit(office, "A", 3, quantity=2)
    assert office.findings == [("surplus", 0)]
    with pytest.raises(ConflictError, match="Quantity, pcs: 2"):
        labels(office, "A", quantity=3)
    correct_lot(office.store, office.lot, None, LotDetails(quantity=50), "a slip", QA.name)
    assert (labels(office, "A", order="7")["quantity"], office.blockers) == (50, ["sample_short"])
    with pytest.raises(InputError, match="pres: Choose one of press, coil"):
        labels(office, "A", {"pres": "1"})


def test_switching_goes_by_first_submissions(office):
    def after(*lots):
        for accepted in lots:
            name = f"lot {office.store.journal.last_number()}"
            # At this size a normal sample is 2 and a tightened one 3, and none may fail.
            submit(office, name, 3 if accepted else 2, bad=0 if accepted else 1, quantity=8)
        return office.store.evaluations.severity(RECIPE.id)

    assert after(False, *[True] * 4, False) == "normal"
    office.move("cancelled")
    assert after(False) == "tightened"
    assert not labels(office, office.name)["tightened"]
    assert after(*[True] * 4) == "tightened"
    assert office.evaluation.coverage[0].sample == 3
    assert after(True) == "normal"
    assert after(False, False, *[False] * 4) == "tightened"
    with pytest.raises(ConflictError, match="not stopped"):
        resume_sampling(office.store, RECIPE.id, "new die", QA.name)
    assert after(False) == "stopped"
    with pytest.raises(ConflictError, match="Ask QA to resume"):
        labels(office, "next", quantity=8)
    resume_sampling(office.store, RECIPE.id, "new die", QA.name)
    assert after() == after(False) == "tightened"


def test_an_edit_of_the_recipe_eases_no_lot_that_was_begun(office):
    office.add(examples.recipe())
    office.begin("L2", quantity=50), office.part()
    office.add(RECIPE)
    submit(office, "L2", good=8)
    assert office.blockers == ["not_all_measured"]


@pytest.mark.parametrize("before", [0, 2])
def test_a_plan_corrected_to_a_stricter_one_holds(office, before):
    submit(office, "L2", good=before)
    office.add(examples.recipe(sampling={"aql": "1.0"}))
    submit(office, "L2", good=8)
    [seen] = office.evaluation.coverage
    assert (seen.sample, seen.accept, office.blockers) == (13, 0, ["sample_short"])


def test_parts_outside_a_corrected_limit_are_bad_though_conceded(office):
    submit(office, "L2", good=0)
    # 0.990 is 34.078, and 0.960 is 34.059.
    for reading in ("0.990", "0.991", *["0.960"] * 6):
        office.part(reading)
    office.zero()
    office.add(examples.recipe({"upper_deviation_mm": "0.070"}, sampling={"aql": "6.5"}))
    office.answer("limits_changed", "accept")
    assert (office.evaluation.coverage[0].bad, office.blockers) == (2, ["sample_failed"])
