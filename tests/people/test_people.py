"""A small campaign of people, and the proof that it can fail."""

import pytest

from station.lots import RULES
from tests.people.shift import Shift, run

BAD_PART, BAD_SAMPLE = "bad parts accepted", "lots accepted on a bad sample"
BAD_COUNT = "counts that do not add up"
# Each rule with a mistake that it guards against, a seed that shows it, and what then goes wrong.
GUARDS = {
    "tool_recalled": ("block_worn_and_recalled", 0, BAD_PART),
    "tool_unfit": ("block_worn", 0, BAD_PART),
    "tool_resized": ("tooling_has_other_sizes", 0, BAD_PART),
    "device_unfit": ("force_sensor_reads_low", 0, BAD_PART),
    "rig_failed": ("rig_out_of_order", 0, BAD_PART),
    "limits_changed": ("limit_mistyped", 0, BAD_PART),
    "zero_moved": ("dirt_until_the_next_lot", 0, BAD_PART),
    "zero_crept": ("dirt_that_gathers", 0, BAD_PART),
    "unverified": ("dirt_all_day", 0, BAD_PART),
    "standard_off": ("dirt_that_gathers", 0, BAD_PART),
    "serial_missing": ("passed_with_no_serial", 0, BAD_PART),
    "too_alike": ("bush_left_in", 0, BAD_PART),
    "like_master": ("mandrel_left_in", 0, BAD_PART),
    "measured_again": ("passed_with_another_bush", 0, BAD_PART),
    "serial_repeated": ("serial_not_changed", 5, "parts that vanished"),
    "similar_serials": ("passed_under_a_like_serial", 0, BAD_PART),
    "overloaded": ("crushed_and_measured_again", 0, "crushed parts accepted"),
    "no_verdict": ("far_too_large", 0, "lots with no end"),
    "contradicted": ("passed_by_a_looser_recipe", 0, BAD_PART),
    "awaiting_measurement": ("sent_back_and_forgotten", 0, BAD_COUNT),
    "no_closing_check": ("ended_unchecked", 0, BAD_PART),
    "sample_failed": ("fails_conceded", 10, BAD_SAMPLE),
    "sample_voided": ("fails_voided", 10, BAD_SAMPLE),
    "sample_short": ("stopped_short", 1, BAD_SAMPLE),
    "not_all_measured": ("stopped_short", 0, BAD_COUNT),
    "surplus": ("measured_twice", 5, BAD_COUNT),
    "alarm_unanswered": ("alarm_ignored", 0, "alarms that nobody answered"),
    "corrected_after_release": ("name_mistyped", 4, "wrong certificates"),
}
# The same for the rules of a control plan.
RUN_GUARDS = {
    "check_failed": (("die_chips", "fail_excused"), "failed checks released with no signature"),
    "check_missed": (("check_skipped",), "missed checks released with no signature"),
    "portion_unchecked": (("die_chips", "adjusted_on_the_quiet"), BAD_PART),
    "no_last_off": (("die_wears_out", "die_chips", "no_last_off"), BAD_PART),
    "first_off_unapproved": (("die_wears_out", "first_off_not_approved"), BAD_PART),
}
# What these guard against is not played here; tests/lots and tests/bench have their cases.
NOT_PLAYED = {"unsound_recipe", "out_of_control", "joined_after_stop", "stand_ins", "test_missing"}
# It tells QA of a bench that was out of date; other rules catch the bad parts. See tests/plant.
NOT_PLAYED |= {"replaced_at_plant"}
# See tests/operations/test_salvage.py.
NOT_PLAYED |= {"entries_lost"}
# See tests/lots/test_runs.py and tests/bench/test_serial_numbers.py.
NOT_PLAYED |= {"bad_outside_checks", "quantity_in_question", "serial_shared", *RUN_GUARDS}
# Only zeros of release 0.2.0 give these. See tests/lots/test_older_lots.py.
NOT_PLAYED |= {"zero_rose", "zero_doubted", "ram_disagreed"}
# A check standard would catch most mistakes before the rule that is taken out.
STANDARDS = {"unverified": "none", "standard_off": "stated"}


def test_a_lone_bench():
    tally = run(Shift(seed=0, lots=16, printed_share=0.2))
    assert tally.wrongs == []
    for name in ("lots released", "lots with no mistake", "certificates read as PDF"):
        assert tally.counts[name] > 0
    assert len(tally.answers) > 3


@pytest.mark.long
def test_a_bench_with_a_plant(postgres):
    tally = run(Shift(seed=1, lots=8, plant=postgres.new_database(migrated=True)))
    assert tally.wrongs == []
    assert min(tally.counts["lots released"], tally.answers.total()) > 0


@pytest.mark.long
def test_a_bench_that_follows_its_plant(postgres):
    tally = run(
        Shift(seed=3, lots=8, plant=postgres.new_database(migrated=True), plants_set_up=True)
    )
    assert tally.wrongs == []
    assert min(tally.counts["lots released"], tally.answers.total()) > 0


def test_dirt_is_found_on_a_tool_whose_very_first_zero_was_on_a_bush():
    tally = run(Shift(seed=100_008, lots=2))
    assert {"bush_in_the_mandrels_box", "dirt_all_day"} <= set(tally.mistakes)
    assert tally.wrongs == []


def test_a_bench_over_its_wires():
    tally = run(Shift(seed=2, lots=2, wired=True, standard="waived", only=("dirt_on_the_mandrel",)))
    assert tally.wrongs == []
    assert tally.answers["zero_moved"] + tally.answers["zero_crept"] > 0


@pytest.mark.parametrize("cause", [rule.cause for rule in RULES if rule.cause not in NOT_PLAYED])
def test_it_finds_a_rule_taken_out(cause, postgres):
    mistake, seed, wrong = GUARDS[cause]
    plant = postgres.new_database(migrated=True) if cause == "corrected_after_release" else None
    standard = STANDARDS.get(cause, "waived")
    rig = "manual" if cause == "no_closing_check" else "controller"  # A ram would see the knock.
    shift = Shift(seed, 1, plant, rig=rig, standard=standard, without=cause, only=(mistake,))
    assert wrong in run(shift).kinds


@pytest.mark.long
def test_presses_share_a_bench_that_has_a_plant(tmp_path):
    tally = run(Shift(seed=4, lots=0, shops=1, plant=f"sqlite:///{tmp_path}/plant.db"))
    assert tally.wrongs == []
    assert min(tally.counts["runs released"], tally.answers.total()) > 0


@pytest.mark.long
@pytest.mark.parametrize("cause", RUN_GUARDS)
def test_it_finds_a_rule_of_control_plans_taken_out(cause):
    mistakes, wrong = RUN_GUARDS[cause]
    shift = Shift(seed=0, lots=0, shops=1, standard="waived", without=cause, only=mistakes)
    assert wrong in run(shift).kinds


def test_it_finds_the_check_of_the_drawing_taken_out(monkeypatch):
    shift = Shift(seed=0, lots=4, only=("drawing_misread",))
    assert run(shift).wrongs == []
    monkeypatch.setattr("station.methods._setup.objections", lambda *_: ())
    assert BAD_PART in run(shift).kinds
