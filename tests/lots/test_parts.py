"""Every part that went into the block has one fate."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.lots import identity
from station.lots._serials import alike, likeness, sketches
from station.model import ConflictError, Halt, say
from tests.support import examples
from tests.support.evidence import take
from tests.support.office import BAD, varied

HUGE, EMPTY, CRUSHING = "1.700", "0.000", "17100"
STOPPED = Halt(outcome="aborted", cause=say("stopped", "Stop."))


def test_parts_with_no_serial_number_are_awaited_too(office):
    office.decide("remeasure", *office.parts(10)[2:])
    office.zero()
    assert (office.tally.parts, office.findings) == (10, [("awaiting_measurement", 8)])
    office.parts(6), office.part(BAD), office.part(EMPTY)
    assert office.findings == [("awaiting_measurement", 1)]
    office.part(), office.zero()
    tally = office.tally
    assert (office.blockers, tally.parts, tally.accepted, tally.rejected) == ([], 10, 9, 1)


def test_parts_measured_before_the_request_do_not_stand_in(office):
    first, *_ = office.parts(3)
    office.decide("remeasure", first)
    assert office.tally.awaited == 1
    office.decide("void", office.part())
    assert (office.tally.awaited, office.tally.parts) == (1, 4)
    office.answer("awaiting_measurement", "reject")
    assert (office.tally.awaited, office.tally.rejected) == (0, 1)


def test_a_measurement_that_qa_asked_for_is_awaited_and_then_trusted(office):
    office.part()
    office.decide("remeasure", office.part(BAD, serial="7"))
    office.part(serial="8"), office.zero()
    assert office.blockers == ["awaiting_measurement"]
    office.part(serial="7"), office.zero()
    assert (office.blockers, office.tally.accepted) == ([], 3)


def test_a_request_made_afterwards_excuses_no_overturned_fail(office):
    fail, _ = office.part(BAD, serial="7"), office.part(serial="7")
    office.decide("remeasure", fail)
    assert office.findings == [("measured_again", 1)]


def test_a_part_rejected_by_way_of_an_earlier_record(office):
    first, _ = office.part(serial="7"), office.part(serial="7")
    office.decide("reject", first)
    assert (office.tally.accepted, office.tally.rejected) == (0, 1)
    office.part(serial="7")
    assert office.findings == [("measured_again", 1)]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("X9", "x9"),
        ("X9", "Х9"),
        ("AB 12", "ab12"),
        ("С-7", "c–7"),
        ("Ａ1", "A\u00a01"),
        ("ё1", "Ё1"),
    ],
)
def test_one_serial_number_in_two_spellings(office, first, second):
    office.part(BAD, serial=first)
    assert office.part(serial=second).attempt == 2
    assert (office.tally.parts, office.findings) == (1, [("measured_again", 1)])


@pytest.mark.parametrize(("first", "second"), [("A01", "AO1"), ("S-7", "S7"), ("007", "7")])
def test_serial_numbers_that_may_be_one(office, first, second):
    office.part(serial=first), office.part(serial=second)
    assert (office.tally.parts, office.findings) == (2, [])
    office.part(BAD, serial=first), office.part(serial=second)
    assert office.findings == [("similar_serials", 1)]


@given(st.text(min_size=1, max_size=12))
def test_an_identity_is_blind_to_spaces(serial):
    assert identity(f" {serial} ") == identity(serial)


@given(st.text("019aoOlLiIзОоΟ-_. ", max_size=8))
def test_the_quick_sketch_hides_no_likeness(serial):
    assert sketches([serial, "b-07"]) == sketches([likeness(serial), "B7"])


@pytest.mark.parametrize("typed", ["B-104", "b104", "В 104", "B-1O4", "B-0104"])
def test_a_slip_finds_its_lot_and_not_the_neighbours(typed):
    assert alike(typed, ["B-14", "B-104", "B-105", "B-1040", "C-104"]) == [1]
    assert alike(typed, []) == []


@pytest.mark.parametrize("serial", ["S3", None])
def test_a_part_too_large_for_the_gauge_needs_a_decision(office, serial):
    huge = office.part(HUGE, serial=serial)
    office.part()
    assert (office.findings, office.ids(pending=True)) == ([("no_verdict", 1)], [huge.id])
    with pytest.raises(ConflictError, match="no verdict"):
        office.decide("concession", huge)
    office.decide("reject", huge)
    assert (office.findings, office.tally.parts, office.tally.rejected) == ([], 2, 1)


def test_such_a_part_does_not_hide_under_the_last_ones_number(office):
    office.part(serial="S1"), office.part(HUGE, serial="S1")
    assert (office.findings, office.tally.accepted) == ([("no_verdict", 1)], 1)


def test_a_cycle_that_was_simply_repeated_is_no_finding(office):
    for serial in ("S1", None):
        office.cycle([], STOPPED, serial=serial), office.part(EMPTY, serial=serial)
        office.part(serial=serial)
    office.part(EMPTY)
    assert (office.findings, office.tally.parts, office.tally.no_verdict) == ([], 2, 5)
    office.cycle([], STOPPED)
    assert office.findings == [("no_verdict", 1)]


def test_voiding_a_part_with_no_verdict_takes_all_its_cycles(office):
    office.part(EMPTY, serial="S1"), office.part(EMPTY, serial="S1")
    office.answer("no_verdict", "void")
    assert (office.findings, len(office.ids(decision="void")), office.tally.voided_parts) == (
        [],
        2,
        1,
    )


@pytest.mark.parametrize("halt", [None, STOPPED])
def test_a_part_that_was_overloaded_and_then_passed(office, halt):
    office.cycle([take(peak=CRUSHING)], halt, serial="S4")
    passed = office.part(serial="S4")
    assert office.findings == [("overloaded", 1)]
    office.decide("remeasure", passed)
    office.part(serial="S4")
    assert office.findings == [("overloaded", 1)]
    office.answer("overloaded", "accept")
    assert (office.findings, office.tally.conceded) == ([], 1)


def test_with_no_serial_numbers_the_next_part_may_be_the_overloaded_one(office):
    office.part(), office.part(peak=CRUSHING)
    suspected, _ = office.parts(2)
    office.answer("no_verdict", "void")
    assert (office.findings, office.ids(pending=True)) == ([("overloaded", 1)], [suspected.id])


def test_what_may_have_been_the_mandrel(office):
    office.part("1.000", first_after_zero=True)
    assert office.findings == [("like_master", 1)]
    assert "undecided_records" in office.blockers


def test_a_part_that_failed_another_recipe(office):
    office.part(BAD, serial="x7")
    office.add(examples.recipe(id="other"))
    office.begin(recipe="other")
    office.part(serial="X7"), office.zero()
    assert office.blockers == ["contradicted"]
    office.answer("contradicted", "reject")
    assert office.blockers == ["nothing_accepted"]


@pytest.mark.parametrize("before", [[], ["0.972"], varied(25)])
def test_one_bush_under_many_serial_numbers(office, before):
    for reading in before:
        office.part(reading)
    stuck = [office.part(f"0.9{70 + n % 3 - 1}", serial=f"N{n}") for n in range(30)]
    office.part("0.950")
    assert {each.id for each in stuck} <= set(office.ids(pending=True))
    office.decide("reject", *stuck[:25])
    assert office.ids(pending=True)[-5:] == [each.id for each in stuck[25:]]


@pytest.mark.parametrize("numbered", [True, False])
def test_the_last_part_of_such_a_run_stays_in_doubt_when_the_others_are_back(office, numbered):
    serials = [f"N{n}" if numbered else None for n in range(13)]
    *_, left_out = [office.part(serial=serial) for serial in serials]
    office.answer("too_alike", "remeasure", excepted=[left_out.id])
    for serial, reading in zip(serials[:-1], reversed(varied(12)), strict=True):
        office.part(reading, serial=serial)
    office.zero()
    assert (office.findings, office.ids(pending=True)) == ([("too_alike", 1)], [left_out.id])
    # A release of that time must still pass its audit.
    office.answer("too_alike", "remeasure")
    office.part("0.960", serial=serials[-1]), office.zero()
    assert (office.blockers, office.tally.accepted) == ([], 13)


def test_one_bush_measured_often_under_its_own_number_is_no_such_run(office):
    for _ in range(15):
        office.part(serial="N1")
    assert office.findings == []


def test_a_tight_process_is_not_taken_for_one_bush(office):
    for reading in ["0.968", "0.971", "0.969", "0.970"] * 7 + ["0.969", "0.970", "0.971"] * 5:
        office.part(reading)
    assert office.findings == []


def test_a_pass_does_not_hide_a_part_that_was_far_out(office):
    office.part("1.800", serial="S2"), office.part(serial="S2")
    assert office.findings == [("measured_again", 1)]


@pytest.mark.parametrize(("second", "found"), [("0.952", []), ("0.985", [("serial_repeated", 1)])])
def test_two_passes_far_apart_under_one_number(office, second, found):
    office.part("0.950", serial="A1"), office.part(second, serial="A1")
    assert office.findings == found


def test_a_failed_part_measured_again_with_no_number(office):
    office.part(serial="S1"), office.part(BAD, serial="S2"), office.part()
    assert office.findings == [("serial_missing", 1)]


def test_a_like_number_that_passed_first(office):
    office.part(serial="AO1"), office.part(BAD, serial="A01")
    assert office.findings == [("similar_serials", 1)]


def test_an_undersize_part_under_the_last_ones_number(office):
    office.part(serial="A1"), office.part("0.300", serial="A1")
    assert (office.tally.parts, office.findings) == (2, [("no_verdict", 1)])


def test_an_overload_stays_with_the_parts_that_were_sent_back(office):
    office.part(peak="12000")
    crushed = office.part("0.960")
    office.part("0.980")
    office.decide("remeasure", crushed)
    again = office.part("0.960")
    [finding] = [f for f in office.evaluation.open_findings if f.rule.cause == "overloaded"]
    assert [part.last.id for part in finding.waiting] == [again.id]
