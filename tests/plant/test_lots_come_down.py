"""Lots between a plant and its bench, with the link up and down."""

import time
from datetime import timedelta

import pytest

from station.bench._jobs._orders import Order, labels_of
from station.model import (
    AlarmRaised,
    ConflictError,
    DocumentKind,
    LotChanged,
    LotDetails,
    Retired,
    now,
)
from station.quality import Severities, correct_lot, next_states, resume_sampling
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.following import Desk, Hands, on_both_databases
from tests.support.office import BAD, QA, Office


def finish(hands, line, parts=3):
    records = hands.finish(parts)
    line.push()
    return records


def agree(desk, hands):
    one, other = desk.lot, hands.lot
    assert (one.state, one.summary.tally) == (other.state, other.summary.tally)
    assert [x.id for x in one.summary.findings] == [x.id for x in other.summary.findings]
    return one.state


@on_both_databases
def test_a_lot_is_opened_again_for_a_part_to_be_measured_again(desk, line, hands):
    first, *_ = finish(hands, line)
    desk.decide("remeasure", first)
    desk.move("open")
    with pytest.raises(ConflictError, match="takes no more parts"):
        hands.part()
    line.meet()
    assert agree(desk, hands) == "open"
    assert [part.serial for part in hands.lot.summary.awaited[RECIPE_ID]] == ["S0"]
    assert next_states(desk.store, desk.lot) == ["held", "rejected", "cancelled"]
    hands.part(serial="S0"), hands.zero(), hands.move("closed")
    line.meet()
    desk.move("released")
    line.meet()
    assert (agree(desk, hands), hands.tally.accepted) == ("released", 3)
    assert hands.paper().validity is None
    assert "The certificate is the plant’s" in hands.certificate()
    assert len(desk.store.lots.audit_events(desk.lot)) == 6, "no copy counts at the plant"


def test_lots_that_one_decision_opens_each_name_the_head_of_their_own_bench(works, desk):
    lines = [works.bench(), works.bench()]
    firsts = []
    for line in lines:
        line.meet()
        firsts.append(finish(Hands(line.store), line)[0])
    desk.decide("remeasure", *firsts)
    for line in lines:
        lot = desk.store.lots.get("L1", line.store.station)
        events = [entry.event for entry in desk.store.lots.audit_events(lot)]
        opened = [event for event in events if isinstance(event, LotChanged)][-1]
        assert (opened.state, opened.head) == ("open", str(desk.store.journal.head_of(lot.station)))


@pytest.mark.parametrize(("heard", "findings"), [(True, []), (False, [("stand_ins", 1)])])
def test_an_unnumbered_part_stands_in_unquestioned_once_the_bench_has_heard(
    desk, line, hands, heard, findings
):
    first = hands.part()
    line.push()
    desk.decide("remeasure", first)
    if heard:
        line.meet()
    hands.part("0.962")
    line.meet()
    agree(desk, hands)
    assert desk.findings == findings


@on_both_databases
def test_the_plants_answer_ends_an_alarm_at_the_bench(desk, line, hands):
    alarm = AlarmRaised(id="a", recipe=RECIPE_ID, lot="L1", record=hands.part().id, rule=1)
    line.store.journal.append(alarm, "olga")
    finish(hands, line)
    desk.answer("alarm_unanswered", "accept")
    line.meet()
    assert line.store.control.open_alarms() == desk.store.control.open_alarms() == []


def test_a_lot_that_its_bench_has_not_closed_again_cannot_be_released(desk, line, hands):
    finish(hands, line)
    desk.move("open", "rejected")
    assert next_states(desk.store, desk.lot) == []
    line.meet()
    assert agree(desk, hands) == "rejected"
    desk.move("held", "released")


@pytest.mark.parametrize("released", [False, True])
def test_a_recall_marks_the_lots_of_a_bench_that_is_switched_off(desk, line, hands, released):
    finish(hands, line)
    desk.move(*["released"] * released)
    assert (desk.findings, desk.recall()) == ([], 3)
    assert (desk.findings, desk.lot.in_doubt) == ([("tool_recalled", 3)], released)
    desk.answer("tool_recalled", "accept")
    line.meet()
    assert desk.findings == hands.findings == []
    assert hands.store.recalls.stops(hands.job.tooling)


@on_both_databases
def test_what_was_measured_on_a_recalled_tool_is_a_finding_as_it_arrives(desk, line, hands):
    desk.recall()
    finish(hands, line, parts=4)
    with pytest.raises(ConflictError, match="in doubt"):
        desk.move("released")
    line.meet()
    agree(desk, hands)
    assert desk.findings == [("tool_recalled", 4)]
    assert len(desk.ids(suspect=True)) == 4


@pytest.mark.parametrize("change", ["recall", "limits"])
def test_a_concession_stands_when_the_bench_hears_of_its_cause(desk, line, hands, change):
    records = finish(hands, line)
    desk.recall() if change == "recall" else CHANGES["limits"][0](desk)
    desk.decide("concession", *records)
    desk.move("released")
    line.meet()
    assert (agree(desk, hands), desk.findings) == ("released", [])


def test_a_bench_does_not_escape_a_recall_by_losing_its_token(works, desk, line, hands):
    finish(hands, line)
    works.plant.benches.revoke("bench-1", "ada")
    desk.recall()
    assert desk.findings == [("tool_recalled", 3)]


def test_a_calibration_clears_no_part_that_was_measured_after_it(desk, line, hands):
    hands.part("0.955")
    time.sleep(0.002)
    desk.add(examples.tooling(certificate="C2"))
    finish(hands, line)
    desk.add(examples.tooling(certificate="C3", block_diameter_mm="34.120"))
    before = desk.findings
    line.meet()
    agree(desk, hands)
    assert before == desk.findings == [("tool_unfit", 3), ("replaced_at_plant", 3)]


def test_a_plant_does_not_take_a_calibration_for_unused(desk, line, hands):
    hands.part()
    desk.add(examples.tooling(certificate="C2"))
    line.meet()
    hands.begin("L2"), hands.part()
    desk.recall(since=None)
    line.meet()
    assert Desk(desk.store, "L2").findings == desk.findings == [("tool_recalled", 1)]


def test_a_recall_reaches_what_a_flat_battery_dated_earlier(desk, line, hands):
    Office.part(hands, started_at=now() - timedelta(days=3652))
    line.push()
    desk.recall(since=now().date())
    assert desk.findings == [("tool_recalled", 1)]


CHANGES = {
    "limits": (
        lambda desk: desk.add(examples.recipe({"lower_deviation_mm": "0.050"})),
        ("limits_changed", 5),
    ),
    "name": (lambda desk: desk.add(examples.recipe(name="New")), ("replaced_at_plant", 2)),
    "calibration": (
        lambda desk: desk.add(examples.tooling(certificate="C2")),
        ("replaced_at_plant", 2),
    ),
    "retirement": (
        lambda desk: desk.store.documents.retire(
            Retired(document=DocumentKind.TOOLING, id=TOOLING_ID, reason="old"), "x"
        ),
        ("replaced_at_plant", 2),
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_what_the_plant_had_replaced(desk, line, hands, change):
    make, (cause, parts) = CHANGES[change]
    hands.part("0.955"), hands.part("0.981")
    time.sleep(0.002)
    make(desk)
    hands.part("0.962"), hands.part("0.974")
    line.push()
    assert desk.findings == [(cause, min(parts, 4))]
    line.meet()
    assert hands.part("0.969").cycle.job.recipe.version == 1, "a running job keeps its limits"
    line.meet()
    agree(desk, hands)
    assert desk.findings == [(cause, parts)]


def test_limits_changed_after_a_release_though_the_bench_hears_of_them_first(desk, line, hands):
    # Δz is −0.051, −0.044 and −0.037, and only the first is beyond the new limit.
    finish(hands, line)
    desk.move("released")
    desk.add(examples.recipe({"lower_deviation_mm": "0.055"}))
    line.meet()
    assert agree(desk, hands) == "released"
    assert hands.findings == [("limits_changed", 1)]


@on_both_databases
def test_a_lot_renamed_and_closed_while_the_plant_stopped_and_reopened_it(desk, line, hands):
    first, *_ = finish(hands, line)
    desk.move("open")
    line.meet()
    desk.decide("reject", first)
    desk.move("cancelled")
    under_way = line.send()
    correct_lot(hands.store, hands.lot, "L2", LotDetails(), "typo", QA.name)
    hands.name = desk.name = "L2"
    hands.move("closed")
    assert not line.conversation.take(under_way)
    assert hands.lot.state == "closed", "it waits until the plant knows what it knows"
    line.meet()
    assert (agree(desk, hands), hands.tally.rejected) == ("cancelled", 1)


def test_a_stopped_lot_that_was_joined_to_another_does_not_stop_that(desk, line, hands):
    hands.part()
    line.push()
    desk.move("rejected")
    hands.begin("L2"), hands.part("0.960")
    correct_lot(hands.store, hands.store.lots.get("L1"), "L2", LotDetails(), "typo", QA.name)
    line.meet()
    desk.name = "L2"
    assert (desk.lot.state, hands.lot.state) == ("open", "open")
    assert desk.findings == [("joined_after_stop", 1)]


def test_the_switching_rules_count_the_lots_of_all_benches(works, desk, line):
    recipe, severities = examples.recipe(sampling={"aql": "6.5"}), Severities(works.plant)
    desk.add(recipe)
    lines = (line, works.bench())

    def meet():
        for _ in range(2):
            for each in lines:
                each.meet()
            severities.look()
        stores = (works.plant, *(each.store for each in lines))
        [severity] = {store.evaluations.severity(RECIPE_ID) for store in stores}
        return severity

    def submit(bench, accepted):
        store = lines[bench].store
        order = Order(
            RECIPE_ID, None, f"L{store.journal.last_number()}", particulars=LotDetails(quantity=8)
        )
        labels = labels_of(store, order, recipe)
        hands = Hands(store, labels.pop("lot"), **labels)
        hands.part("0.975" if accepted else BAD), hands.parts(2), hands.zero()
        hands.move("closed")

    def after(*lots):
        for number, accepted in enumerate(lots):
            submit(number % 2, accepted)
        return meet()

    assert meet() == "normal"
    assert after(False, False) == "tightened"
    assert after(*[True] * 4) == "tightened"
    assert after(True) == "normal"
    submit(0, False), submit(0, False)
    assert line.store.evaluations.severity(RECIPE_ID) == "tightened", "with the plant away"
    assert meet() == "tightened"
    assert after(*[False] * 5) == "stopped"
    with pytest.raises(ConflictError, match="is the plant's"):
        resume_sampling(line.store, RECIPE_ID, "mended", QA.name)
    resume_sampling(works.plant, RECIPE_ID, "mended", QA.name)
    assert meet() == "tightened"
    assert after(*[True] * 5) == "normal"
    for accepted in (False, False, *[True] * 6):
        submit(0, accepted)
    assert meet() == "normal", "a spell that began and ended while the plant was away"
    for _ in range(7):
        submit(0, False)
    assert meet() == "stopped"
