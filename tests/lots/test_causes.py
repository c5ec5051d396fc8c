"""What is learnt later of the zero, the tooling, the recipe and the rig."""

from datetime import timedelta
from decimal import Decimal

import pytest
from sqlalchemy import text

from station.audit import Audit
from station.language import ENGLISH
from station.lots import EVALUATION_VERSION, RULES, Rule
from station.lots._rule import Found
from station.model import (
    AlarmAnswered,
    AlarmRaised,
    ConflictError,
    InputError,
    StudyClosed,
    StudyKind,
    StudyResult,
    now,
    say,
)
from station.quality import plan_recall, plan_study
from station.reports import comparability_between
from station.store import Filter
from tests.support import examples
from tests.support.office import MOVED, QA, Office

DIRTY = "1.020"
WORN = {"block_diameter_mm": "34.088", "calibrated_on": now().date()}


def released(office):
    office.zero(str(office.last_zero.readings["main"]))
    office.move("closed", "released")


def test_dirt_that_passed_a_check_is_found_in_both_intervals_once_it_is_wiped_off(any_office):
    office = any_office
    office.zero(DIRTY), office.zero(DIRTY)
    first = office.part("1.010")
    office.zero("1.021")
    second = office.part("1.010")
    office.zero(), office.zero()
    clean = office.part()
    assert office.findings == [("zero_moved", 1), ("zero_crept", 1)]
    assert office.ids(suspect=True) == office.ids(pending=True) == [first.id, second.id]
    assert office.store.records.get(clean.id).disposition == "accepted"
    assert "moved by 0.021 mm" in str(office.lot.summary.findings[0].message)


def test_an_interval_whose_zero_agrees_with_the_check_is_left_alone(office):
    office.part("1.000"), office.zero("1.001")
    later = office.part("1.002")
    office.zero("0.999")
    assert office.ids(pending=True) == [later.id]


def test_dirt_found_by_the_next_lots_first_zero_marks_the_released_one(office):
    office.part("0.990"), office.part("0.960")
    office.answer("no_closing_check", "accept")
    office.move("closed", "released")
    office.job = office.job.model_copy(update={"lot": "L2"})
    office.zero("0.980")
    office.name = "L1"
    assert (office.lot.in_doubt, office.findings) == (True, [("zero_moved", 1)])
    assert len(office.ids(suspect=True)) == 1


@pytest.mark.parametrize("ordinary", ["a bush by mistake", "a morning"])
def test_the_released_lot_is_not_marked_for(office, ordinary):
    office.part(), released(office)
    office.begin("L2")
    if ordinary == "a morning":
        office.zero("1.300", unbroken=False)
    else:
        office.zero("0.970"), office.zero()
    office.name = "L1"
    assert office.findings == []


def test_the_next_lots_first_zero_is_a_check(office):
    office.part(), office.move("closed")
    assert office.findings == [("no_closing_check", 1)]
    office.begin("L2")
    office.name = "L1"
    assert office.findings == []


def test_a_missing_check_can_be_answered_and_covers_no_later_part(office):
    office.part()
    office.answer("no_closing_check", "accept")
    assert office.blockers == []
    office.part()
    assert (office.blockers, len(office.evaluation.findings[0].waiting)) == (
        ["no_closing_check"],
        1,
    )


def test_a_worn_tool_is_a_finding_since_it_was_last_found_fit(any_office):
    office = any_office
    office.part(), released(office)
    office.add(examples.tooling(certificate="good"))
    office.begin("L2")
    office.parts(2), released(office)
    office.add(examples.tooling(certificate="good", block_width_mm=36))
    office.add(examples.tooling(**WORN))
    assert (office.lot.in_doubt, office.findings) == (True, [("tool_unfit", 2)])
    with pytest.raises(ConflictError, match="Hold it first"):
        office.answer("tool_unfit", "reject")
    office.answer("tool_unfit", "accept")
    assert (office.lot.state, office.lot.in_doubt) == ("released", False)
    office.name = "L1"
    assert office.findings == []


def test_a_job_that_ran_on_after_a_good_calibration_is_not_cleared_by_it(office):
    office.part()
    office.add(examples.tooling(certificate="good"))
    later = office.part()
    office.add(examples.tooling(**WORN))
    assert office.ids(pending=True) == [later.id]


def test_a_tool_that_is_fit_with_other_sizes_touches_only_the_parts_near_a_limit(office):
    # A mandrel smaller by 0.002 makes every Δz smaller by as much: -0.064 becomes -0.066.
    near, _ = office.part("0.937"), office.part("0.938")
    office.add(examples.tooling(mandrel_diameter_mm="34.068", certificate="new"))
    assert (office.findings, office.ids(pending=True)) == ([("tool_resized", 1)], [near.id])


def test_a_recall_entered_after_the_new_calibration_spares_the_tool(office):
    long_ago = now().date() - timedelta(400)
    office.add(examples.tooling(calibrated_on=long_ago))
    office.begin()
    old = office.part()
    [new] = office.add(examples.tooling(calibrated_on=now().date()))
    assert plan_recall(office.store, examples.TOOLING_ID).since == long_ago
    office.begin()
    office.part()
    office.recall(long_ago)
    assert (office.store.recalls.stops(new.ref), office.ids(pending=True)) == (False, [old.id])
    office.part()
    office.recall(long_ago, stop=True)
    assert (office.store.recalls.stops(new.ref), len(office.ids(pending=True))) == (True, 3)


def test_a_recall_of_the_calibration_in_use_stops_the_tool(office):
    [new] = office.add(examples.tooling(calibrated_on=now().date()))
    office.begin(), office.part()
    office.recall(now().date())
    assert office.store.recalls.stops(new.ref)


def test_a_limit_corrected_in_mid_lot(office):
    office.parts(3)
    office.add(examples.recipe(name="Renamed", spc={"rules": [1, 2]}, part={"width_mm": "30.0"}))
    assert office.findings == []
    office.add(examples.recipe({"upper_deviation_mm": "0.070"}))
    office.begin(), office.part()
    assert office.findings == [("limits_changed", 3)]
    office.answer("limits_changed", "accept")
    office.add(examples.recipe({"upper_deviation_mm": "0.070"}, name="Renamed again"))
    assert (office.findings, office.tally.conceded) == ([], 3)


@pytest.mark.parametrize(("drawing", "marked"), [("D-1", 1), ("D-2", 0)])
def test_after_release_only_parts_that_would_now_fail(office, drawing, marked):
    office.add(examples.recipe(drawing_number="D-1"))
    office.begin()
    # These are 34.078 and 34.059.
    office.part("0.990"), office.part("0.960"), released(office)
    office.add(examples.recipe({"upper_deviation_mm": "0.070"}, drawing_number=drawing))
    assert (office.lot.in_doubt, office.tally.in_doubt) == (bool(marked), marked)


def test_a_failed_study_covers_what_was_loaded_since_the_last_one(store):
    def study(passed):
        names = (examples.RECIPE_ID, examples.TOOLING_ID)
        planned = plan_study(store, QA.name, StudyKind.UNCERTAINTY, *names)
        result = StudyResult(value_mm=Decimal("0.002" if passed else "0.02"), passed=passed)
        store.studies.close(StudyClosed(study=planned.id, result=result), "olga")

    office = Office(store)
    office.part(), study(passed=True)
    between = office.part()
    study(passed=False), study(passed=False), study(passed=True), office.part()
    assert (office.findings, office.ids(pending=True)) == ([("rig_failed", 1)], [between.id])


@pytest.mark.parametrize("by", ["the operator", "QA"])
def test_an_alarm_bars_release_until_it_is_answered(office, by):
    record = office.part()
    office.zero()
    alarm = AlarmRaised(id="a", recipe=examples.RECIPE_ID, lot="L1", record=record.id, rule=1)
    office.store.journal.append(alarm, "olga")
    assert office.blockers == ["alarm_unanswered"]
    if by == "QA":
        office.answer("alarm_unanswered", "accept")
    else:
        office.store.control.answer(AlarmAnswered(alarm="a", cause="wear", action="new"), "olga")
    assert (office.blockers, office.store.control.open_alarms()) == ([], [])


def test_a_new_rule_leaves_an_earlier_release_as_it_was_signed(office, monkeypatch):
    office.part(), released(office)
    strict = Rule("strict", "", lambda lot: iter([Found(say("x", "x"), lot.parts)]))
    monkeypatch.setattr("station.lots._evaluation.RULES", [*RULES, strict])
    assert "was released in spite of strict" in "".join(Audit(office.store).findings())
    monkeypatch.setattr("station.audit._lots.EVALUATION_VERSION", EVALUATION_VERSION + 1)
    assert "was released" not in "".join(Audit(office.store).findings())
    monkeypatch.undo()


def test_the_audit_works_a_release_out_again(store, monkeypatch):
    office = Office(store)
    office.part(), office.zero(MOVED)
    with monkeypatch.context() as patch:
        patch.setattr("station.lots._evaluation.RULES", [])
        office.move("closed", "released")
        store.evaluations.catch_up()
    found = "\n".join(Audit(store).findings())
    for words in ("in spite of zero_moved", "with the tally", "with the fates", "is listed with"):
        assert words in found


def test_a_worn_tool_whose_sizes_are_entered_after_its_papers(office):
    office.part(), released(office)
    office.add(examples.tooling(certificate="new"))
    assert office.findings == []
    office.add(examples.tooling(certificate="new", block_diameter_mm="34.094"))
    assert office.findings == [("tool_unfit", 1)]


@pytest.mark.parametrize(("moved_to", "reading"), [(DIRTY, "1.010"), ("0.980", "0.930")])
def test_a_zero_that_moved_and_stayed_may_be_the_wrong_one(office, moved_to, reading):
    office.part("0.990" if moved_to == DIRTY else "0.950")
    office.zero(moved_to), office.zero(moved_to)
    # Against 1.000, a reading of 0.970 passes, and 1.010 and 0.930 fail.
    assert {office.part(each).verdict.outcome for each in (reading, "0.970")} == {"pass"}
    office.zero(moved_to)
    assert office.findings == [("zero_crept", 1)]


def test_accepting_after_release_concedes_nothing_behind_the_certificates_back(office):
    office.part("0.990"), released(office)
    office.add(examples.recipe({"upper_deviation_mm": "0.070"}))
    office.answer("limits_changed", "accept")
    assert (office.lot.in_doubt, office.tally.conceded) == (False, 0)


def test_two_wrong_zeros_in_a_row_do_not_mark_the_released_lot_for_good(office):
    office.part(), released(office)
    office.begin("L2")
    office.zero(DIRTY), office.zero("0.970"), office.zero()
    office.name = "L1"
    assert office.findings == []


def test_a_mended_typo_does_not_hide_the_new_sizes(office):
    on_the_limit = office.part("1.001")
    assert (on_the_limit.value, on_the_limit.verdict.outcome) == (0, "pass")
    released(office)
    new = {"certificate": "new", "block_diameter_mm": "34.075", "mandrel_diameter_mm": "34.072"}
    office.add(examples.tooling(**new, block_width_mm=3))
    office.add(examples.tooling(**new))
    assert office.findings == [("tool_unfit", 1), ("tool_resized", 1)]


def test_an_older_calibrations_file_lifts_no_recall(office):
    office.add(examples.tooling(certificate="second"))
    office.begin("L2"), office.part()
    office.recall()
    [again] = office.add(examples.tooling())
    assert office.store.recalls.stops(again.ref)
    [renamed] = office.add(examples.tooling(certificate="third"))
    assert office.store.recalls.stops(renamed.ref)
    [third] = office.add(examples.tooling(certificate="third", calibration_due="2099-12-31"))
    assert not office.store.recalls.stops(third.ref)


def test_a_release_with_a_new_rule_looks_at_every_lot_again(office, monkeypatch):
    office.part(), released(office)
    store = office.store
    assert not office.lot.stale
    monkeypatch.setattr(
        "station.store._lots._rules_version.EVALUATION_VERSION", EVALUATION_VERSION + 1
    )
    with store:
        assert store.lots.get("L1").stale
    monkeypatch.undo()
    store.evaluations.catch_up()  # As a service of the older release would, if it still ran.
    assert store.lots.get("L1").stale
    with pytest.raises(InputError, match="later release"), store:
        pass


def test_a_summary_in_the_form_of_another_release_is_worked_out_anew(office):
    office.decide("remeasure", office.part(serial="S1"))
    with office.store.database.writing() as connection:
        kept = '{"awaited": {"bush": ["S1"]}}'  # As release 0.2.0 has it.
        connection.execute(text("UPDATE lots SET stale = 2, summary = :kept"), {"kept": kept})
    stale = office.store.lots.get("L1")
    assert not stale.summary.awaited
    [[awaited]] = office.store.evaluations.fresh(stale).summary.awaited.values()
    assert awaited.serial == "S1"


@pytest.mark.parametrize(("decision", "overturned"), [(None, 1), ("remeasure", 0), ("void", 0)])
def test_the_operators_count_of_passes_after_a_fail(office, decision, overturned):
    failed = office.part("1.100", serial="7")
    if decision:
        office.decide(decision, failed)
    office.part(serial="7")
    assert office.store.records.set_apart(Filter(lot="L1"))[0] == overturned


def test_a_study_is_not_compared_with_itself(office):
    names = (examples.RECIPE_ID, examples.TOOLING_ID)
    planned = plan_study(office.store, QA.name, StudyKind.UNCERTAINTY, *names)
    result = StudyResult(value_mm=Decimal("0.002"), passed=True)
    office.store.studies.close(StudyClosed(study=planned.id, result=result), "olga")
    done = office.store.studies.get(planned.id)
    with pytest.raises(InputError, match="two finished studies"):
        comparability_between(office.store, done, done, ENGLISH)


def test_a_part_that_fails_by_both_limits_stays_a_fail(office):
    office.parts(3), office.part("1.100"), office.part("1.090"), office.part("0.930")
    office.zero(), office.move("closed", "rejected")
    # The last is 0.006 under the old lower limit, and within the new.
    office.add(examples.recipe({"lower_deviation_mm": "0.030"}))
    assert (office.tally.rejected, office.tally.in_doubt) == (6, 0)
    office.move("held")
    assert office.findings == [("limits_changed", 4)]
    assert (office.tally.rejected, office.tally.in_doubt) == (2, 4)
