"""Pages, exports and documents say the same of a lot."""

import csv

import pytest

from station.language import ENGLISH
from station.model import ConflictError, LotDetails
from station.quality import Catalogue, Overview, correct_lot
from station.reports import DimensionalReport, Export, ProcessView
from station.store import Filter
from tests.support import examples
from tests.support.office import BAD, MOVED, QA


def exported(office, column):
    text = b"".join(Export(Filter(), "csv").chunks(office.store)).decode("utf-8-sig")
    return [row[column] for row in csv.DictReader(text.splitlines())]


def total(office):
    office.store.evaluations.catch_up()
    return Overview(office.store, Catalogue(office.store), office.maker, Filter()).total()


def test_a_part_that_fails_its_retest_is_not_among_those_within_limits(office):
    office.part(serial="S-1"), office.zero()
    office.part(serial="S-2"), office.zero(MOVED)
    office.answer("zero_moved", "remeasure")
    office.begin(), office.zero(), office.zero(), office.part(BAD, serial="S-2"), office.zero()
    office.move("closed", "released", printed=True)
    assert "S-2" not in office.certificate()
    assert "Within limits: S-2" not in office.report()
    assert office.lot.summary.released == 1


def test_a_result_that_was_superseded_takes_no_concession(office):
    failed, _ = office.part(BAD, serial="S-1"), office.part(serial="S-1")
    with pytest.raises(ConflictError, match="final result"):
        office.decide("concession", failed)


def test_no_part_of_a_rejected_lot_is_accepted(office):
    part = office.part()
    office.zero(), office.move("closed", "rejected")
    assert (office.tally.accepted, office.tally.rejected) == (0, 1)
    assert office.store.records.get(part.id).disposition == "rejected"
    assert exported(office, "part.fate") == ["rejected"]


def test_an_export_has_corrected_details_and_first_results(office):
    office.begin(customer="Acne", order="1")
    office.part(BAD, serial="S-1"), office.part(serial="S-1")
    correct_lot(office.store, office.lot, None, LotDetails(customer="Acme"), "typo", QA.name)
    assert exported(office, "job.customer") == ["Acme"] * 2
    assert exported(office, "part.first") == ["1", "0"]
    assert set(exported(office, "part.shift")) <= {"1", "2", "3"}


def test_a_cancelled_lot_leaves_the_yield(office):
    office.part(BAD), office.zero(), office.move("closed", "cancelled")
    office.begin("L2"), office.parts(2)
    assert (total(office).parts, total(office).failed) == (2, 0)


def test_a_part_with_two_tests_is_one_part(office):
    office.add(examples.recipe(id="second"))
    for recipe in (examples.RECIPE_ID, "second"):
        office.begin(recipe=recipe)
        office.part(serial="S-1"), office.part(serial="S-2"), office.zero()
    assert total(office).parts == 2


@pytest.mark.parametrize(("last", "said"), [(5, "5"), (4, "The last 4; there are more")])
def test_a_process_that_is_cut_short_says_so(office, last, said):
    office.parts(5)
    setup, wanted = office.setup, Filter(recipe=examples.RECIPE_ID)
    view = ProcessView(
        office.store, setup, setup.plan.limits[0], wanted, last, ENGLISH, office.maker
    )
    assert dict(view.facts().items)["Parts"] == said


def test_a_dimensional_report_says_no_more_than_the_lot_does(office):
    def said():
        report = DimensionalReport(office.store, office.lot, office.maker, ENGLISH).report()
        return report.blocks[0].text, report.draft

    part, _ = office.parts(2)
    office.zero(), office.move("closed", "released")
    assert said() == ("Conforming", False)
    office.move("held")
    assert said() == ("Conforming", True)
    office.decide("reject", part)
    assert said() == ("Not conforming", True)
