"""No lot is released on rows that its entries do not give, or on entries that were altered."""

from pathlib import Path

import pytest
from sqlalchemy import select

from station.model import ConflictError, JobChosen
from station.store._sql._tables import journal
from tests.support.office import BAD, Office
from tests.support.premises import alter, flip

A_FAIL = "outcome = 'fail' AND kind = 'part'"


@pytest.fixture
def office(store):
    """A closed lot with a fail and a rejected part, and another lot after it."""
    opened = Office(store)
    [first, _] = opened.parts(2)
    opened.part(BAD)
    opened.zero()
    opened.decide("reject", first)
    opened.move("closed")
    opened.begin("L2")
    opened.parts(1)
    opened.name = "L1"
    return opened


def refused(office, *changes):
    alter(office.store.database.file, *changes)
    with pytest.raises(ConflictError, match="does not agree with the journal") as refusal:
        office.move("released")
    assert (office.store.certificates.count(), len(office.store.damage.open()) > 0) == (0, True)
    return str(refusal.value)


@pytest.mark.parametrize(
    "change",
    [
        f"UPDATE records SET outcome = 'pass', marks = NULL WHERE {A_FAIL}",
        f"DELETE FROM records WHERE {A_FAIL}",
        f"UPDATE records SET lot = 'L9' WHERE {A_FAIL}",
        "UPDATE records SET value = value + 0.001 WHERE kind = 'part' AND lot = 'L1'",
        "UPDATE records SET decision = NULL WHERE decision = 'reject'",
        "DELETE FROM mentions WHERE entry IN (SELECT number FROM journal WHERE kind = 'decided')",
        "UPDATE zeros SET drift_limit = 1",
    ],
)
def test_a_changed_row(office, change):
    assert "its entries do not give" in refused(office, change)


@pytest.mark.parametrize("kind", ["imported", "started", "finished", "decided", "lot_changed"])
def test_an_altered_entry(office, kind):
    change = f"UPDATE journal SET actor = 'eve' WHERE kind = '{kind}'"
    assert "it was altered" in refused(office, change)


def test_an_entry_that_is_sound_only_in_memory(office):
    database = office.store.database
    office.store.require_true_to_journal(office.lot)
    body = database.scalar(select(journal.c.body).where(journal.c.kind == "decided"))
    log = Path(f"{database.file}-wal")
    flip(log, log.read_bytes().rindex(body) + 20)
    with pytest.raises(ConflictError, match="does not agree with the journal"):
        office.move("released")
    assert office.store.certificates.count() == 0


def test_a_recall_that_was_taken_out_whole(office):
    office.recall()
    office.store.journal.append(office.store.journal.latest(JobChosen), "olga")
    refused(office, "DELETE FROM journal WHERE kind IN ('tool_recalled', 'suspected')")


def test_damage_to_another_lots_part_does_not_hold_this_one(office):
    last = "(SELECT max(number) FROM journal)"
    alter(office.store.database.file, f"UPDATE journal SET evidence = x'00' WHERE number = {last}")
    office.move("released")
    assert (office.lot.state, office.tally.accepted) == ("released", 1)
