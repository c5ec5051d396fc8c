"""A small campaign, and the proof that it can fail."""

import pytest

from simulators import Fault, Moment
from station.judgement import Condition
from tests.campaign import faults, kills
from tests.support.wirings import SHARED_LINE, WIRINGS

OUTCOMES = ("pass", "fail", "invalid")
# Frozen before the load has pressed it home, a gauge makes a bush 0.013 mm too large: enough to
# bring the first within its limits and to put the second outside.
FROZEN = [faults.Trial(size, Fault.FROZEN, moment=Moment.BUILDING) for size in (34.037, 34.080)]


@pytest.mark.parametrize("seed", [0, len(WIRINGS) + WIRINGS.index(SHARED_LINE)])
def test_random_faults(seed):
    tally = faults.run(seed, 35, until_seen=OUTCOMES)
    assert tally.wrongs == []
    assert min(tally.counts[name] for name in OUTCOMES) > 0


def test_random_kills():
    tally = kills.run(0, 3)
    assert tally.wrongs == []
    assert tally.counts["kill -9"] > 0


def test_a_frozen_gauge_gives_no_verdict():
    tally = faults.play(*FROZEN)
    assert (tally.wrongs, tally.counts["invalid"]) == ([], len(FROZEN))


def test_without_the_guard_against_a_frozen_gauge_it_finds_wrong_verdicts(monkeypatch):
    monkeypatch.setattr(
        "station.judgement._conditions.travel", lambda *_: Condition("", "", "", "", None)
    )
    tally = faults.play(*FROZEN)
    assert {"wrong passes", "wrong fails"} <= {kind for kind, _ in tally.wrongs}
