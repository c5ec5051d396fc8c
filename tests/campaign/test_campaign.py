"""A small campaign, and the proof that it can fail."""

import pytest

from simulators import Fault, Moment
from station.judgement import Condition
from station.lots import RULES
from tests.campaign import (
    administration,
    administrators_mistakes,
    days,
    faults,
    kills,
    undetected_faults,
)
from tests.people.frames import RIGS
from tests.support import forked, processes
from tests.support.wirings import SHARED_LINE, WIRINGS

HELD = "bad parts passed, and held by a finding"
OUTCOMES = ("pass", "fail", "invalid")
# Frozen before the load has pressed it home, a gauge makes a bush 0.013 mm too large: enough to
# bring the first within its limits and to put the second outside.
FROZEN = [faults.Trial(size, Fault.FROZEN, moment=Moment.BUILDING) for size in (34.037, 34.080)]


@pytest.mark.parametrize("seed", [0, len(WIRINGS) + WIRINGS.index(SHARED_LINE)])
def test_random_faults(seed, monkeypatch):
    monkeypatch.setattr(faults, "POLL_MS", 6)
    tally = faults.run(seed, 35, until_seen=OUTCOMES)
    assert tally.wrongs == []
    assert min(tally.counts[name] for name in OUTCOMES) > 0


@pytest.mark.usefixtures("real_time")
@pytest.mark.long
def test_random_kills(monkeypatch):
    monkeypatch.setattr(processes, "forking", forked.AVAILABLE)
    tally = kills.run(0, 3)
    assert tally.wrongs == []
    assert tally.counts["kill -9"] > 0
    assert tally.counts["pass"] + tally.counts["fail"] > 0


def test_a_frozen_gauge_gives_no_verdict():
    tally = faults.play(*FROZEN)
    assert (tally.wrongs, tally.counts["invalid"]) == ([], len(FROZEN))


def test_without_the_guards_against_a_frozen_gauge_it_finds_wrong_verdicts(monkeypatch):
    monkeypatch.setattr(
        "station.judgement._conditions.travel", lambda *_: Condition("", "", "", "", None)
    )
    monkeypatch.setattr("station.judgement._inspection.cross_check_of", lambda *_: None)
    monkeypatch.setattr("station.judgement._inspection.Inspection._confirmation", lambda *_: ())
    tally = faults.play(*FROZEN)
    assert {"wrong passes", "wrong fails"} <= {kind for kind, _ in tally.wrongs}


@pytest.mark.parametrize("rig", RIGS)
def test_healthy_days_raise_no_alarm(rig):
    tally = days.run(days.Days(seed=0, lots=5, bare=True, rig=rig, roughness=0.5))
    assert (tally.wrongs, tally.remarks) == ([], [])
    assert tally.counts[f"healthy, {rig}, bare: cycles"] > 40


@pytest.mark.parametrize(
    ("fault", "standard", "guard"),
    [
        (undetected_faults.dirt_from_the_first_zero, "none", "unverified"),
        (undetected_faults.knocked_indicator, "stated", "zero_moved"),
    ],
)
def test_an_undetected_fault_is_held_and_without_its_rule_is_a_wrong_pass(
    fault, standard, guard, monkeypatch
):
    played = days.Days(1, 2, (fault,), bare=True, rig="manual", standard=standard)
    tally = days.run(played)
    assert tally.wrongs == []
    assert tally.counts[f"with an undetected fault, manual, bare: {HELD}"] > 0
    others = [rule for rule in RULES if rule.cause != guard]
    monkeypatch.setattr("station.lots._evaluation.RULES", others)
    assert {kind for kind, _ in days.run(played).wrongs} == {"wrong passes"}


def test_healthy_days_with_half_bearings_raise_no_alarm():
    tally = days.run(days.Days(seed=3, lots=8, bare=True, shells=True, standard="stated"))
    assert (tally.wrongs, tally.remarks) == ([], [])
    assert tally.counts["healthy, shells, bare: lots"] == 8


def test_a_few_mistakes_of_an_administrator():
    tally = administration.run(range(4))
    assert (tally.wrongs, tally.counts["restores"] > 0) == ([], True)


def keeps_only_an_old_copy(day):
    """While a backup has the later verdicts, the judge does not count them as lost."""
    administrators_mistakes.deletes_the_backups(day)
    administrators_mistakes.copies_yesterdays_over_it(day)


@pytest.mark.long
@pytest.mark.parametrize(
    ("guard", "mistake", "wrong"),
    [
        ("_journal._known_head.KnownHead.read", keeps_only_an_old_copy, administration.LOST),
        (
            "_store.Store.require_true_to_journal",
            administrators_mistakes.turns_fails_into_passes,
            administration.UNTRUE,
        ),
    ],
)
def test_and_what_goes_wrong_without_the_guards(monkeypatch, guard, mistake, wrong):
    def wrongs():
        return {kind for kind, _ in administration.run([2, 3, 8, 9]).wrongs}

    monkeypatch.setattr(administration, "MISTAKES", [mistake])
    assert wrong not in wrongs()
    monkeypatch.setattr(f"station.store.{guard}", lambda *_: None)
    assert wrong in wrongs()
