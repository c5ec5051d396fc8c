import multiprocessing
from itertools import count

import pytest

from station.audit import Audit
from station.model import Evidence, LotDetails, Verdict
from station.quality import correct_lot
from station.store import Head
from tests.support.evidence import Recorder, cycle, take
from tests.support.office import Office


@pytest.fixture
def recorder(any_store):
    """Entries 1 to 3 are documents; then a zero, a good part, a bad one, and two that moved."""
    filling = Recorder(any_store)
    filling.zero()
    filling.part()
    filling.part("1.100")
    filling.zero("1.070"), filling.zero("1.070")
    return filling


def tamper(store, statement):
    with store.database.writing() as connection:
        if store.database.file:
            connection.exec_driver_sql("DROP TRIGGER journal_no_update")
            connection.exec_driver_sql("DROP TRIGGER journal_no_delete")
        else:
            connection.exec_driver_sql("DROP TRIGGER journal_no_change ON journal")
        connection.exec_driver_sql(statement)


def findings(store, **how):
    return "\n".join(Audit(store, **how).findings())


def head_at(store, seq):
    [entry] = store.forwarding.after(seq - 1, 1)
    return Head(entry.station, entry.seq, entry.hash)


def wrongly_passed(recorder):
    begun = cycle(zero=recorder.last_zero)
    recorder.store.cycles.start(begun)
    recorder.store.cycles.finish(begun, Evidence(takes=(take("1.200"),)), Verdict(outcome="pass"))
    return f"{begun.id} has the outcome pass; its evidence gives fail"


def test_an_untouched_journal_is_clean(recorder):
    audit = Audit(recorder.store)
    assert list(audit.findings()) == []
    assert (audit.entries, audit.verdicts) == (14, 5)


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE journal SET actor = 'eve' WHERE seq = 6",
            "Entry 6 of bench-1 (started) does not match",
        ),
        (
            "UPDATE journal SET evidence = hash WHERE seq = 7",
            "Entry 7 of bench-1 (finished) cannot be read",
        ),
        ("DELETE FROM journal WHERE seq IN (8, 9)", "follows entry 7"),
        ("DELETE FROM journal WHERE seq = 14", "does not end at its head"),
        ("UPDATE records SET outcome = 'pass'", "has outcome 'pass'; the journal says 'fail'"),
        ("UPDATE records SET suspect = false", "has suspect False"),
        ("DELETE FROM records WHERE outcome = 'fail'", "of records is missing"),
        ("INSERT INTO mentions VALUES ('x', 1)", "has no entry in the journal"),
    ],
)
def test_tampering_is_named(recorder, statement, finding):
    tamper(recorder.store, statement)
    assert finding in findings(recorder.store)


def test_a_wrong_verdict_in_an_unbroken_chain_is_named(recorder):
    assert wrongly_passed(recorder) in findings(recorder.store)


def test_an_invented_zero_is_named(recorder):
    recorder.last_zero = recorder.last_zero.model_copy(
        update={"readings": {"main": 2 * recorder.last_zero.readings["main"]}}
    )
    recorder.part("2.000")
    assert "cites a zero" in findings(recorder.store)


def test_workers_find_what_one_process_finds(store, monkeypatch):
    monkeypatch.setattr("station.audit._records._BATCH", 2)
    recorder = Recorder(store)
    recorder.zero()
    wrongs = [wrongly_passed(recorder) for _ in range(22)]
    found = findings(store, workers=2)
    assert found == findings(store)
    assert [each for each in wrongs if each not in found] == []


def test_since_a_head_only_what_is_new_is_judged(recorder):
    old, store = wrongly_passed(recorder), recorder.store
    since = store.journal.heads()
    assert findings(store, since=since) == ""
    new = wrongly_passed(recorder)
    audit = Audit(store, since=since)
    found = "\n".join(audit.findings())
    assert (old in found, new in found, audit.verdicts) == (False, True, 1)


def test_a_head_taken_in_the_middle_of_a_cycle(recorder):
    wrong, store = wrongly_passed(recorder), recorder.store
    found = findings(store, since=[head_at(store, store.forwarding.head().seq - 1)])
    assert (wrong in found, "no start" in found) == (True, False)


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ("UPDATE journal SET actor = 'eve' WHERE seq = 2", "(imported) does not match"),
        ("UPDATE records SET outcome = 'pass'", "has outcome 'pass'; the journal says 'fail'"),
        ("DELETE FROM records WHERE outcome = 'fail'", "of records is missing"),
        ("UPDATE records SET lot = 'L9' WHERE outcome = 'fail'", "has lot 'L9'"),
        ("DELETE FROM records WHERE number = 4", "4 rows of records for 5 cycles"),
    ],
)
def test_since_a_head_tampering_is_still_named(recorder, statement, finding):
    since = [head_at(recorder.store, 5)]
    tamper(recorder.store, statement)
    assert finding in findings(recorder.store, since=since)


def test_since_a_head_a_corrected_name_is_no_difference(store):
    office = Office(store)
    since = store.journal.heads()
    office.part()
    for name in ("L2", "L3"):
        correct_lot(store, office.lot, name, LotDetails(), "a slip", "quentin")
        office.name = name
    assert findings(store, since=since) == ""


def test_a_fail_cannot_be_measured_over_under_its_own_id(recorder):
    failed = recorder.part("1.200")
    tamper(recorder.store, f"DELETE FROM records WHERE id = '{failed.id}'")
    assert recorder.part("1.040", id=failed.id).verdict.outcome == "pass"
    assert "(started) cannot be read back" in findings(recorder.store)


def test_the_cases_of_a_worker_that_was_killed_are_judged_all_the_same(store, monkeypatch):
    monkeypatch.setattr("station.audit._records._BATCH", 2)
    recorder, others = Recorder(store), set(multiprocessing.active_children())
    recorder.zero()
    wrongs, entries = [wrongly_passed(recorder) for _ in range(9)], count()

    killed = []

    def kill_them():
        if next(entries) == 12:
            killed.extend(set(multiprocessing.active_children()) - others)
            for worker in killed:
                worker.kill()

    found = list(Audit(store, kill_them, workers=1).findings())
    assert len(killed) == 1
    assert [each for each in wrongs if each not in "\n".join(found)] == []
    assert not any("cannot be read" in each for each in found)
