"""A new revision of a drawing applies from then on. Other limits within one correct a mistake."""

import pytest

from station.methods import set_up
from station.quality import lots_corrected_by
from tests.support import examples
from tests.support.office import Office


def version(revision, lower="0.045", **more):
    stated = {"revision": revision} if revision else {}
    return examples.recipe({"lower_deviation_mm": lower}, **stated, **more)


# With this lower deviation, the reading 0.950 is out and 0.970 is still in.
TIGHTER = "0.055"


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("first", "later", "is_corrected"),
    [
        ("B", [version("C", TIGHTER)], False),
        (None, [version("A", TIGHTER)], False),
        (1, [version(2, TIGHTER)], False),
        ("B", [version("C"), version("C", TIGHTER)], False),
        ("B", [version("C", TIGHTER), version(None, "0.056")], False),
        ("B", [version("B", TIGHTER)], True),
        ("B", [version(None, TIGHTER)], True),
        (None, [version("A"), version("A", TIGHTER)], True),
        ("B", [version("C", "0.040"), version("B", TIGHTER)], True),
        ("B", [version("B", TIGHTER), version("C")], True),
    ],
)
def test_which_changes_touch_an_earlier_lot(store, first, later, is_corrected, released):
    office = Office(store, version(first))
    office.part("0.950"), office.part("0.970"), office.zero()
    office.move("closed", *["released"] * released)
    foretold = []
    for each in later:
        foretold += [lot.name for lot in lots_corrected_by(store, set_up(each))]
        office.add(each)
    assert office.findings == [("limits_changed", 1 if released else 2)] * is_corrected
    assert foretold == ["L1"] * is_corrected
    assert office.lot.in_doubt == (released and is_corrected)


def test_what_a_running_job_measures_after_a_new_revision_is_a_finding(store):
    office = Office(store, version("B"))
    office.part("0.955")
    office.add(version("C", TIGHTER))
    late = office.part("0.950")
    office.begin()
    office.part("0.975"), office.zero()
    [finding] = office.evaluation.open_findings
    assert (finding.rule.cause, [x.last.id for x in finding.waiting]) == (
        "limits_changed",
        [late.id],
    )


def test_the_certificate_names_the_revision_that_its_parts_were_judged_by(store):
    office = Office(store, version("B7", customer_part_number="44-1087"))
    office.part(), office.zero()
    office.add(version("K9", TIGHTER))  # Not hex, so no certificate number can hold it.
    office.move("closed", "released", printed=True)
    text = office.certificate()
    assert ("drawing B7" in text, "number 44-1087" in text, "K9" in text) == (True, True, False)
