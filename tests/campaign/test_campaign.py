"""A small campaign, and the proof that it can fail."""

import pytest

from simulators import Fault, Moment
from station.judgement import Condition
from station.lots import RULES
from tests.campaign import days, faults, kills, undetected_faults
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
def test_random_kills(monkeypatch):
    monkeypatch.setattr(processes, "forking", forked.AVAILABLE)
    tally = kills.run(0, 3)
    assert tally.wrongs == []
    assert tally.counts["kill -9"] > 0


def test_a_frozen_gauge_gives_no_verdict():
    tally = faults.play(*FROZEN)
    assert (tally.wrongs, tally.counts["invalid"]) == ([], len(FROZEN))


def test_without_the_guards_against_a_frozen_gauge_it_finds_wrong_verdicts(monkeypatch):
    monkeypatch.setattr(
        "station.judgement._conditions.travel", lambda *_: Condition("", "", "", "", None)
    )
    monkeypatch.setattr("station.learning._experience.landmark_for", lambda *_: None)
    tally = faults.play(*FROZEN)
    assert {"wrong passes", "wrong fails"} <= {kind for kind, _ in tally.wrongs}


def test_healthy_days_raise_no_alarm():
    tally = days.run(days.Days(seed=0, lots=12, bare=True))
    assert (tally.wrongs, tally.remarks) == ([], [])
    assert tally.counts["healthy, bare: cycles"] > 100


@pytest.mark.parametrize(
    ("fault", "guard"),
    [
        (undetected_faults.bush_as_the_mandrel, "zero_doubted"),
        (undetected_faults.dirt_that_gathers, "zero_"),
    ],
)
def test_an_undetected_fault_is_held_and_without_its_rules_is_a_wrong_pass(
    fault, guard, monkeypatch
):
    played = days.Days(seed=1, lots=1, faults=(fault,), bare=True)
    tally = days.run(played)
    assert tally.wrongs == []
    assert tally.counts[f"with an undetected fault, bare: {HELD}"] == 1
    others = [rule for rule in RULES if not rule.cause.startswith(guard)]
    monkeypatch.setattr("station.lots._evaluation.RULES", others)
    assert [kind for kind, _ in days.run(played).wrongs] == ["wrong passes"]


def test_a_freeze_that_heals_within_the_stroke_on_default_settings():
    tally = days.run(
        days.Days(2, 1, (undetected_faults.freeze_that_heals_in_the_stroke,), speedup=5)
    )
    caught = ("cycles with no verdict", HELD)
    assert tally.wrongs == []
    bench = "with an undetected fault, over the wires"
    assert sum(tally.counts[f"{bench}: {each}"] for each in caught) > 0


def test_healthy_days_with_half_bearings_raise_no_alarm():
    tally = days.run(days.Days(seed=3, lots=8, bare=True, shells=True))
    assert (tally.wrongs, tally.counts["healthy, shells: lots with a finding"]) == ([], 0)
