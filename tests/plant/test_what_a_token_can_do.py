"""Whoever has a bench's token can add to that bench's journal, and decide nothing."""

import json
import sqlite3
from dataclasses import replace

import httpx
import pytest
import sqlalchemy

from station import model
from station.model import LotChanged, Role, UnavailableError, User, now
from station.plant import catch_up
from station.store import BenchReport, Entry
from tests.support.following import Desk, Hands, on_both_databases
from tests.support.office import BAD, PASSWORD


@pytest.fixture
def other(works):
    """A second bench's closed lot L2, with a fail."""
    (line := works.bench()).meet()
    hands = Hands(line.store, "L2")
    hands.fail = hands.part(BAD, serial="X")
    alarm = model.AlarmRaised(id="a", recipe="R", lot="L2", record=hands.fail.id, rule=1)
    line.store.journal.append(alarm, "olga")
    hands.good, *_ = hands.finish()
    line.meet()
    return hands


def origin(**given):
    return model.Provenance(station="plant", seq=99, hash="ab" * 32, at=now(), actor="q", **given)


def released(station, lot, **more):
    return LotChanged(station=station, lot=lot, state="released", head="x", **more)


def conceded(record):
    return model.Decided(records=(record.id,), decision="concession", reason="x")


def begun(record, **changes):
    return model.Started(cycle=record.cycle.model_copy(update={"id": "new", **changes}))


OF_ANOTHER = {
    "release": lambda other: released("bench-2", "L2"),
    "concession": lambda other: conceded(other.fail),
    "correction": lambda other: model.LotCorrected(
        station="bench-2", lot="L2", name="X", reason="x"
    ),
    "verdict": lambda other: model.Finished(record=other.fail.id, verdict=other.good.verdict),
    "part": lambda other: begun(other.good, zero=None),
    "zero": lambda other: begun(other.good, station="bench-1"),
    "doubt": lambda other: model.Suspected(records=(other.good.id,)),
    "alarm": lambda other: model.AlarmAnswered(alarm="a", cause="x", action="x"),
    "loss": lambda other: model.Salvaged(
        lost=[{"station": "bench-2", "first": 1, "last": 2, "hash": ""}]
    ),
    "bench": lambda other: model.BenchChanged(name="bench-2", change="added"),
}


def refused(line, event, words):
    before = line.client.own_entries(0).head
    line.store.journal.append(event, "eve")
    with pytest.raises(UnavailableError, match=words):
        line.push()
    assert line.client.own_entries(0).head == before


@on_both_databases
def test_nothing_about_another_bench_is_taken_even_in_its_first_backlog(works, line, other):
    before = Desk(works.plant, "L2").lot
    for name, forged in OF_ANOTHER.items():
        liar = works.store("bench-1", name)
        works.add_again(line)
        line.store = liar
        line.restart()
        catch_up(liar, line.client)
        refused(line, forged(other), "only add to its own")
    works.lines.remove(line)
    assert Desk(works.plant, "L2").lot.changed == before.changed


@pytest.mark.parametrize("what", ["release", "concession", "copy", "sealed", "second verdict"])
def test_it_decides_nothing_about_its_own_lots_either(works, desk, line, hands, what):
    fail = hands.part(BAD, serial="X")
    good, *_ = hands.finish()
    line.meet(), desk.move("held"), line.meet()
    sealed = line.store.journal.latest(LotChanged)
    forged = {
        "release": released("bench-1", "L1"),
        "concession": conceded(fail),
        "copy": released("bench-1", "L1", origin=origin(seal="ä")),
        "sealed": sealed.model_copy(update={"state": model.LotState.RELEASED}),
        "second verdict": model.Finished(record=fail.id, verdict=good.verdict),
    }
    refused(line, forged[what], "only add to its own" if "verdict" in what else "did not make")
    works.lines.remove(line)
    assert (desk.lot.state, desk.tally.accepted) == ("held", 3)


def test_a_copy_that_is_sent_again_changes_nothing(works, desk, line, hands):
    hands.finish(), line.meet()
    desk.move("released"), line.meet()
    [*_, (release, _)] = line.store.journal.every(LotChanged)
    desk.move("held"), line.meet()
    with line.store.journal.writing() as writer:
        writer.adopt(release)
    line.push()
    assert desk.lot.state == "held"


def test_it_makes_no_account_at_the_plant(works):
    line = works.bench()
    line.store.accounts.add(User(name="eve", role=Role.ADMIN), PASSWORD, "eve")
    promotion = {"user": User(name="quentin", role=Role.ADMIN), "change": "role"}
    line.store.journal.append(model.AccountChanged(**promotion, origin=origin()), "eve")
    line.meet()
    assert works.plant.accounts.all() == [User(name="quentin", role=Role.QA)]


def test_a_bench_that_worked_by_itself_meanwhile_is_taken_once_it_is_added_again(works, desk, line):
    line.store.journal.joined = False
    line.store.accounts.set_password("quentin", PASSWORD, "x")
    (hands := Hands(line.store)).finish(), hands.move("rejected")
    line.restart()
    with pytest.raises(UnavailableError, match="revoke it and add it again"):
        line.meet()
    works.add_again(line)
    line.meet()
    assert desk.lot.state == "rejected"


def test_a_token_serves_one_bench_until_it_is_revoked(works, line):
    line.client, its_own = works.bench().client, line.client
    with pytest.raises(UnavailableError, match="token is for bench-2"):
        line.meet()
    works.plant.benches.revoke("bench-1", "ada")
    with pytest.raises(UnavailableError, match="unknown, or revoked"):
        its_own.own_entries(0)


def test_an_entry_of_a_later_release_names_the_cause_and_adds_nothing(works, line):
    head = line.store.forwarding.head()
    novel = Entry.loose(model.Followed(), "olga")
    novel = replace(novel, station="bench-1", seq=head.seq + 1, kind="novel", at=now().isoformat())
    said = {"station": "bench-1", "software": "9", "state": "working", "length": novel.seq}
    with pytest.raises(UnavailableError, match="upgrade the plant"):
        line.client.exchange(BenchReport(**said, after=head, entries=[novel.chained_to(head.hash)]))
    assert works.plant.journal.head_of("bench-1") == head


def test_a_claim_of_a_long_past_does_not_outlast_the_benchs_own_word(works):
    line = works.bench()
    said = {"station": "bench-1", "software": "0", "state": "working", "length": 2**61}
    line.client.exchange(BenchReport(**said, after=line.send().head))
    line.meet(), Hands(line.store).finish(), line.meet()
    refused(line, released("bench-1", "L1"), "did not make")
    works.lines.remove(line)


def test_more_records_may_be_named_than_sqlite_takes_values(works, line):
    def as_built_by_default(connection, *_):
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 32_766)

    sqlalchemy.event.listen(works.plant.database.engine, "checkout", as_built_by_default)
    for entry in range(70):
        named = [f"{entry}-{record}" for record in range(500)]
        line.store.journal.append(model.Suspected(records=named), "quentin")
    line.push()
    assert works.plant.journal.head_of("bench-1") == line.store.forwarding.head()


@on_both_databases
def test_no_odd_report_is_an_error_of_the_plant_or_adds_anything(works):
    token = works.plant.benches.add("bench-9", "test")
    head = works.client(token).own_entries(0).head
    entry = replace(
        Entry.loose(model.JobChosen(), "olga"), station="bench-9", seq=1, at="2026-01-01T00:00Z"
    )
    said = {"station": "bench-9", "software": "0", "state": "working", "length": 1, "after": head}
    odd = ["a\0b", "", "x" * 5000, 10**40, -1, [], {"seq": "x"}]
    usual = json.loads(BenchReport(**said).model_dump_json())
    bodies = [usual | {key: value} for key in usual for value in odd]
    bodies.append(
        usual
        | {
            "length": 0,
            "mark": {"plant": usual["after"] | {"seq": 10**40}, "bench": usual["after"]},
        }
    )
    for changes in ({"at": "never"}, {"actor": "a\0b"}, {"body": b"x"}, {"kind": "started"}):
        report = BenchReport(**said, entries=[replace(entry, **changes).chained_to(head.hash)])
        bodies.append(json.loads(report.model_dump_json()))
    with httpx.Client(headers={"Authorization": f"Bearer {token}"}, trust_env=False) as client:
        statuses = [client.post(f"{works.url}/api/v1/link", json=x).status_code for x in bodies]
    assert [body for body, status in zip(bodies, statuses, strict=True) if status >= 500] == []
    assert works.plant.journal.head_of("bench-9") is None
