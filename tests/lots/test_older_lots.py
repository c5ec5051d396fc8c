"""Lots that release 0.2.0 measured keep the findings of its zeros, and gain none."""

import pytest

from station.judgement import assess
from station.model import Evidence, Flag, Suspected
from tests.support import examples
from tests.support.evidence import cycle
from tests.support.office import Office


class OlderOffice(Office):
    """Stores each cycle as that release did, with the `flags` that it would have given."""

    flags = ()

    def cycle(self, takes, **changes):
        usual = {"zero": self.last_zero, "job": self.job, "judgement": 8}
        begun, evidence = cycle(**usual | changes), Evidence(takes=tuple(takes))
        self.store.cycles.start(begun)
        verdict = assess(self.setups.of(begun), begun, evidence).verdict
        older = {"flags": self.flags, "bias": None, "room": None, "ram": None}
        self.flags = ()
        return self.store.cycles.finish(begun, evidence, verdict.model_copy(update=older))

    def flagged_zero(self, reading, flag):
        self.flags = (flag,)
        return self.zero(reading)


@pytest.fixture
def older(store):
    return OlderOffice(store, examples.usual_recipe())


def test_a_sound_lot_is_not_unverified(older):
    older.part(), older.zero()
    assert older.findings == []


def test_a_zero_that_moved_a_little_still_has_every_part_before_it(older):
    older.part(), older.zero(), older.part()
    older.flagged_zero("0.996", Flag.DRIFTED)
    assert older.findings == [("zero_moved", 2)]


def test_a_zero_that_rose_and_stayed(older):
    older.flagged_zero("1.020", Flag.DRIFTED), older.zero("1.020")
    older.part("1.010"), older.part("0.980"), older.zero("1.020")
    assert older.findings == [("zero_rose", 1)]


def test_a_zero_that_crept(older):
    older.zero("1.002"), older.zero("1.004"), older.part()
    older.flagged_zero("1.006", Flag.CREPT)
    assert older.findings == [("zero_crept", 1)]


def test_a_zero_that_was_doubted(older):
    older.part(), older.flagged_zero("1.000", Flag.DOUBTED)
    assert older.findings == [("zero_doubted", 1)]


def test_a_part_that_the_ram_belied(older):
    belied, _ = older.part(), older.part()
    older.zero()
    older.store.journal.append(Suspected(records=(belied.id,), ram=True), "station")
    assert older.findings == [("ram_disagreed", 1)]
