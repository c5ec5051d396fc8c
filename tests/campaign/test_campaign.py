"""A small campaign, and the proof that it can fail."""

import pytest

from simulators import Fault
from station.judgement import Condition
from tests.campaign import faults, kills
from tests.support.wirings import SHARED_LINE, WIRINGS


@pytest.mark.parametrize("seed", [0, len(WIRINGS) + WIRINGS.index(SHARED_LINE)])
def test_random_faults(seed):
    tally = faults.run(seed, 35)
    assert tally.wrongs == []
    assert min(tally.counts[name] for name in ("pass", "fail", "invalid")) > 0


def test_random_kills():
    tally = kills.run(0, 3)
    assert tally.wrongs == []
    assert tally.counts["kill -9"] > 0


def test_without_the_guard_against_a_frozen_gauge_it_finds_wrong_verdicts(monkeypatch):
    monkeypatch.setattr(
        "station.judgement._conditions.travel", lambda *_: Condition("", "", "", "", None)
    )
    tally = faults.run(0, 30, only=[Fault.FROZEN])
    assert {"wrong passes", "wrong fails"} & {kind for kind, _ in tally.wrongs}
