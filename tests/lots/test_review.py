"""Decisions, answers and a lot's states. Those with `any_office` bring SQL of their own."""

from copy import copy

import pytest

from station.model import (
    ConflictError,
    Decision,
    DeniedError,
    InputError,
    JobChosen,
    LotDetails,
    NotFoundError,
    QualitySettings,
    Role,
    User,
)
from station.quality import correct_lot, decide, release_lot
from station.store import Filter
from tests.support import examples
from tests.support.evidence import cycle
from tests.support.office import BAD, MOVED, QA, blank_paper


def test_decisions_change_the_tally_and_never_the_record(any_office):
    office = any_office
    good, voided = office.part(), office.part()
    conceded, rejected, undecided = (office.part(BAD) for _ in range(3))
    assert office.ids(pending=True) == [conceded.id, rejected.id, undecided.id]
    office.decide("concession", conceded)
    office.decide("reject", rejected)
    office.decide("void", voided)
    tally = office.tally
    assert (tally.parts, tally.accepted, tally.conceded, tally.rejected) == (5, 2, 1, 2)
    assert tally.voided_parts == 1
    assert office.ids(pending=True) == [undecided.id]
    dispositions = [record.disposition for record in office.store.records.stream(Filter())]
    assert dispositions == ["accepted", "voided", "conceded", "rejected", "rejected"]
    assert office.store.records.get(conceded.id).verdict == conceded.verdict
    assert [each.event.reason for each in office.store.records.history(conceded.id)] == ["because"]
    with pytest.raises(ConflictError, match="needs no concession"):
        office.decide("concession", undecided, good)
    with pytest.raises(NotFoundError):
        decide(office.store, [undecided.id, "x"], Decision.VOID, "because", QA.name)
    assert office.ids(pending=True) == [undecided.id]


def test_measuring_until_it_passes_is_seen_and_counts_once(office):
    _, second, third = (office.part(reading, serial="7") for reading in (BAD, BAD, "0.970"))
    assert (third.flags, third.attempt) == (("repeated",), 3)
    assert office.ids(counts=True) == office.ids(pending=True) == [third.id]
    assert (office.tally.parts, office.tally.accepted, office.tally.repeats) == (1, 0, 2)
    assert "undecided_records" in office.blockers
    office.decide("void", third)
    assert office.ids(counts=True) == [second.id]


def test_drift_reopens_a_concession(office):
    conceded, rejected = office.part("1.030"), office.part("1.030")
    office.decide("concession", conceded)
    office.decide("reject", rejected)
    office.zero(MOVED)
    assert office.ids(pending=True) == [conceded.id]
    assert office.tally.in_doubt == 1


def test_the_way_to_release(any_office):
    office = any_office
    part = office.part()
    with pytest.raises(ConflictError, match="still open"):
        office.move("released")
    office.move("closed")
    with pytest.raises(ConflictError, match="no more parts"):
        office.part()
    with pytest.raises(ConflictError, match="No check of the zero"):
        office.move("released")
    office.zero(MOVED)
    with pytest.raises(ConflictError, match="in doubt"):
        office.move("released")
    office.decide("concession", part)
    with pytest.raises(DeniedError, match="password"):
        office.move("released", password="guess")
    with pytest.raises(DeniedError, match="Only QA"):
        office.move("released", user=User(name="olga", role=Role.OPERATOR))
    office.move("held", "released")
    with pytest.raises(ConflictError, match="Hold it first"):
        office.decide("void", part)
    office.move("held", "open")
    assert office.lot.state == "open"


def test_nobody_releases_their_own_measurements_unless_allowed(office):
    office.part(operator=QA.name)
    office.zero()
    office.move("closed")
    with pytest.raises(DeniedError, match="Someone else"):
        office.move("released")
    office.maker = QualitySettings(release_own_measurements=True)
    office.move("released")


def test_a_recall_flags_what_the_tooling_touched_and_stops_it(office):
    part, running = office.part(), cycle(zero=office.last_zero)
    office.store.cycles.start(running)
    assert office.recall() == 2
    office.finish(running, "0.970")
    assert office.ids(pending=True) == office.ids(suspect=True) == [part.id, running.id]
    with pytest.raises(ConflictError, match="out of calibration"):
        office.part()
    versions = office.add(
        examples.tooling(block_width_mm=36), examples.tooling(calibrated_on="2026-01-01")
    )
    assert [office.store.recalls.stops(stored.ref) for stored in versions] == [True, False]


def test_one_answer_settles_a_finding_but_for_the_parts_excepted(office):
    *_, odd = office.parts(4)
    office.zero(MOVED)
    with pytest.raises(DeniedError, match="password"):
        office.answer("zero_moved", "accept", password="guess")
    with pytest.raises(InputError, match="not among"):
        office.answer("zero_moved", "accept", excepted=["other"])
    office.answer("zero_moved", "accept", excepted=[odd.id])
    assert (office.findings, office.ids(pending=True)) == ([("zero_moved", 1)], [odd.id])
    office.answer("zero_moved", "reject")
    assert (office.blockers, office.tally.accepted, office.tally.rejected) == ([], 3, 1)


def test_an_answer_to_more_parts_than_fit_one_entry(any_office, monkeypatch):
    office = any_office
    monkeypatch.setattr("station.quality._lots._answers.RECORDS_PER_ENTRY", 2)
    monkeypatch.setattr("station.store._lots._evaluations._BATCH", 2)
    office.parts(5)
    office.zero(MOVED)
    office.move("closed")
    office.answer("zero_moved", "remeasure")
    assert (office.lot.state, office.tally.awaited, office.ids(pending=True)) == ("open", 5, [])


def test_a_stale_page_is_told(office):
    fail, other = office.part("1.030"), office.part("1.030")
    seen = office.lot.changed
    office.decide("reject", fail, reason="Cracked.", seen=seen)
    with pytest.raises(ConflictError, match="quentin has decided on this meanwhile: Cracked"):
        office.decide("concession", fail, seen=seen)
    office.zero(MOVED)
    with pytest.raises(ConflictError, match="has changed"):
        office.decide("concession", other, seen=seen)
    with pytest.raises(ConflictError, match="has changed"):
        office.answer("zero_moved", "accept", seen=seen)
    office.move("closed")
    with pytest.raises(ConflictError, match="has changed"):
        office.move("held", seen=seen)


def test_release_settles_a_fail_that_nobody_decided(office):
    office.part(), office.part(BAD), office.zero()
    office.move("closed", "released")
    assert (office.ids(pending=True), office.lot.summary.fails, office.tally.rejected) == (
        [],
        (),
        1,
    )


def test_a_recall_while_the_certificate_is_printed_stops_the_release(office):
    def overtaken(*what):
        office.recall()
        return blank_paper(*what)

    office.part(), office.zero(), office.move("closed")
    with pytest.raises(ConflictError, match="in doubt"):
        release_lot(office.store, office.maker, office.lot, QA, overtaken, signature=lambda: None)
    assert (office.lot.state, office.store.certificates.count()) == ("closed", 0)


@pytest.mark.parametrize("end", ["rejected", "cancelled"])
def test_a_lot_that_is_given_up_asks_nothing_more(office, end):
    fail = office.part("1.030")
    office.zero(MOVED)
    with pytest.raises(InputError, match="reason"):
        office.move(end, reason=None)
    office.move(end)
    assert (office.findings, office.ids(pending=True)) == ([], [])
    for attempt in (office.part, lambda: office.decide("concession", fail)):
        with pytest.raises(ConflictError):
            attempt()
    office.move("held")
    assert office.findings == [("zero_moved", 1)]


def rename(office, name, **particulars):
    correct_lot(office.store, office.lot, name, LotDetails(**particulars), "typo", QA.name)
    office.name = name or office.name


def test_a_name_is_corrected_by_a_later_entry(any_office):
    office = any_office
    part = office.part()
    office.decide("remeasure", office.part(BAD))
    rename(office, "L7", customer="Acme")
    assert (office.ids(lot="L1"), office.store.lots.own("L1")) == ([], None)
    stored = office.store.records.get(part.id)
    assert (stored.lot, stored.cycle.job.lot) == ("L7", "L1")
    assert (office.tally.awaited, office.lot.summary.particulars.customer) == (1, "Acme")
    assert office.store.journal.latest(JobChosen).job.lot == "L7"
    office.begin("L1")
    assert office.tally.parts == 0
    with pytest.raises(InputError, match="changes nothing"):
        rename(office, "L1")


def test_half_a_lot_under_a_wrong_name_joins_the_rest(any_office):
    office = any_office
    office.part(BAD, serial="S1")
    office.begin("Ll")
    again = office.part(serial="S1")
    rename(office, "L1")
    assert (office.findings, office.ids(counts=True)) == ([("measured_again", 1)], [again.id])
    office.decide("concession", again)
    office.begin("L2")
    office.name = "L1"
    office.move("closed", "released")
    with pytest.raises(ConflictError, match="Hold it first"):
        rename(office, "L3")
    office.name = "L2"
    with pytest.raises(ConflictError, match="finished"):
        rename(office, "L1")


def test_joining_loses_neither_a_hold_nor_a_customer(office):
    office.begin("A", customer="Alpha"), office.part()
    office.begin("B", customer="Beta"), office.part()
    office.move("closed", "held")
    with pytest.raises(ConflictError, match="held"):
        rename(office, "A")
    office.move("open")
    with pytest.raises(ConflictError, match="Alpha"):
        rename(office, "A")
    rename(office, "A", customer="Alpha")
    assert office.tally.parts == 2


def test_a_stale_correction_is_refused(office):
    office.part()
    seen = office.lot.changed
    rename(office, None, customer="Beta")
    with pytest.raises(ConflictError):
        correct_lot(office.store, office.lot, None, LotDetails(order="7"), "late", QA.name, seen)


def test_a_lot_is_never_shown_out_of_date(office):
    def shown():
        return office.store.evaluations.fresh(office.store.lots.get("L1")).summary

    office.parts(2)
    assert shown().tally.parts == 2
    office.part()
    assert shown().tally.parts == 3
    office.recall()
    with copy(office.store) as another:  # A store of its own on the same database.
        another.evaluations.catch_up()
    assert shown().tally.in_doubt == 3
