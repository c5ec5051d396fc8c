"""A small campaign on each rig, and the proof that it can fail."""

import pytest

from simulators import Fault, Moment
from station.bench._motion._cell_supervisor import ValveSupervisor
from tests.campaign import rigs
from tests.campaign.faults import Trial
from tests.support.rigs import BRISK, FEW_POLLS

STUCK = Trial(34.06, Fault.STUCK_VALVE, moment=Moment.HOLDING)


@pytest.fixture(autouse=True)
def few_polls(monkeypatch):
    monkeypatch.setitem(BRISK, "frame", BRISK["frame"] | FEW_POLLS["frame"])


@pytest.mark.parametrize("rig", ["manual", "valve"])
def test_random_faults(rig):
    tally = rigs.faults(rig, 1, 10)
    assert tally.wrongs == []
    assert tally.counts[f"{rig}, with faults: cycles"] > 5


def test_an_unsteady_hand_on_default_settings():
    tally = rigs.accuracy("manual", 0, 2)
    assert (tally.wrongs, tally.counts["manual: bushes"]) == ([], 2)


def test_without_the_warning_it_finds_a_load_left_on_in_silence(monkeypatch):
    monkeypatch.setattr(ValveSupervisor, "_left_loaded", lambda _: None)
    monkeypatch.setattr(rigs, "TO_LET_GO_S", 2.5)
    wrongs = rigs.faults("valve", 0, 0, STUCK).wrongs
    assert [kind for kind, _ in wrongs] == ["loads left on with the page silent"]
