import shutil
from dataclasses import replace

import pytest

from station.audit import Audit
from station.language import ENGLISH
from station.model import (
    ConflictError,
    Decision,
    LotDetails,
    LotState,
    QualitySettings,
    Role,
    UnavailableError,
    User,
)
from station.plant import catch_up
from station.quality import change_lot, correct_lot, decide, next_states, password_of, release_lot
from station.reports import issued_paper, print_certificate
from station.store import BenchReport, Filter, Store
from tests.support.evidence import Recorder
from tests.support.following import Line, Works, on_both_databases
from tests.support.office import PASSWORD, Office, text_of

QA = User(name="quentin", role=Role.QA)


@pytest.fixture
def works(plant_url, tmp_path):
    """A plant with no set-up of its own."""
    with Works(plant_url, tmp_path) as opened:
        yield opened
        assert list(Audit(opened.plant).findings()) == []


@pytest.fixture
def plant(works):
    return works.plant


@pytest.fixture
def client(works):
    return works.client(works.plant.benches.add("bench-1", "test"))


def send(bench, client):
    Line(bench, client).push()


def everything(store):
    return [
        record.model_dump(exclude={"number"}) for record in store.records.stream(Filter(kind=None))
    ]


@on_both_databases
def test_the_plant_ends_up_with_the_same_records_however_they_are_batched(store, plant, client):
    recorder = Recorder(store)
    recorder.zero()
    for reading, serial in (("1.100", "1"), ("0.970", "2"), ("0.970", "1"), ("0.970", "2")):
        recorder.part(reading, serial=serial)
    send(store, client)
    send(store, client)
    recorder.part("1.100", serial="2")
    recorder.zero("1.070")
    send(store, client)
    assert everything(plant) == everything(store)
    assert len(everything(plant)) == 7


def test_an_altered_entry_is_not_taken(store, plant, client):
    Recorder(store)
    first, second, _ = store.forwarding.after(0, 10)
    start = client.own_entries(0).head
    said = {"station": "bench-1", "software": "0", "state": "working", "length": 3, "after": start}
    with pytest.raises(UnavailableError, match="Entry 2"):
        client.exchange(BenchReport(**said, entries=[first, replace(second, actor="eve")]))
    assert plant.journal.head_of("bench-1") is None


def test_a_report_that_comes_twice_adds_its_entries_once(store, plant, client):
    Recorder(store).zero()
    said = {"station": "bench-1", "software": "0", "state": "working", "length": 5}
    report = BenchReport(
        **said, after=client.own_entries(0).head, entries=store.forwarding.after(0, 10)
    )
    assert client.exchange(report).head == client.exchange(report).head == store.forwarding.head()
    assert everything(plant) == everything(store)


def test_a_second_bench_of_the_same_name_overwrites_nothing(store, plant, client, tmp_path):
    Recorder(store).zero()
    send(store, client)
    with Store("sqlite:///twin.db", "bench-1", tmp_path) as twin:
        recorder, line = Recorder(twin), Line(twin, client)
        for _ in range(2):
            with pytest.raises(ConflictError, match="another journal"):
                line.push()
            recorder.zero()
            recorder.zero()
    assert everything(plant) == everything(store)
    assert plant.benches.all()[0].conflict_at


def test_an_old_copy_is_noticed_and_can_be_caught_up(plant, client, tmp_path):
    def opened(name):
        return Store(f"sqlite:///{name}.db", "bench-1", tmp_path)

    with opened("live") as live:
        Recorder(live).zero()
    for name in ("restored", "diverged"):
        shutil.copy(tmp_path / "live.db", tmp_path / f"{name}.db")
    with opened("live") as live, opened("restored") as restored, opened("diverged") as diverged:
        Recorder(live).zero()
        send(live, client)
        with pytest.raises(ConflictError):
            send(restored, client)
        assert catch_up(restored, client) == 2
        Recorder(restored).zero()
        send(restored, client)
        assert everything(plant) == everything(restored)
        Recorder(diverged).zero()
        with pytest.raises(ConflictError):
            catch_up(diverged, client)


def test_the_bench_closes_a_lot_and_only_the_plant_decides_it(store, plant, client):
    def move(where, state):
        lot, signed = where.lots.get("L1"), {"signature": password_of(where, QA, PASSWORD)}
        if state == "released":
            release_lot(where, QualitySettings(), lot, QA, print_certificate, **signed)
        else:
            change_lot(where, lot, LotState(state), QA, reason="why", **signed)

    recorder = Recorder(store)
    store.accounts.add(QA, PASSWORD, "test")
    recorder.zero()
    part = recorder.part("1.003")
    recorder.zero()
    send(store, client)
    for where, state, words in (
        (plant, "closed", "Only its bench"),
        (plant, "released", "still open"),
    ):
        with pytest.raises(ConflictError, match=words):
            move(where, state)
    move(store, "closed")
    for state in ("released", "open"):
        with pytest.raises(ConflictError, match="at the plant"):
            move(store, state)
    with pytest.raises(ConflictError, match="at the plant"):
        decide(store, [part.id], Decision.CONCESSION, "why", QA.name)
    send(store, client)
    decide(plant, [part.id], Decision.CONCESSION, "why", QA.name)
    move(plant, "released")
    paper = issued_paper(plant, plant.lots.get("L1"), ENGLISH, None)
    assert (paper.validity, paper.number.startswith("plant-")) == ("valid", True)
    assert str(store.forwarding.head()) in text_of(paper.pdf).replace(" ", "")

    correct_lot(store, store.lots.get("L1"), "L2", LotDetails(), "a slip", QA.name)
    send(store, client)
    assert plant.evaluations.fresh(plant.lots.get("L2")).in_doubt
    assert issued_paper(plant, plant.lots.get("L2"), ENGLISH, paper.number).pdf == paper.pdf
    assert list(Audit(plant).findings()) == []


def test_the_plant_can_give_up_a_lot_that_its_bench_never_closed(store, plant, client):
    bench, desk = Office(store), {"reason": "The bench is lost", "signature": lambda: None}
    bench.part()
    send(store, client)
    change_lot(plant, plant.lots.get("L1"), LotState.REJECTED, QA, **desk)
    assert next_states(plant, plant.lots.get("L1")) == []
    bench.part(), bench.move("closed")
    send(store, client)
    lot = plant.lots.get("L1")
    assert (lot.state, next_states(plant, lot)) == ("rejected", ["held"])


def test_a_certificate_issued_at_a_bench_reaches_the_plant_as_it_is(store, plant, client):
    bench = Office(store)
    bench.part(), bench.zero(), bench.move("closed", "released", printed=True)
    send(store, client)
    assert issued_paper(plant, plant.lots.get("L1"), ENGLISH, None) == bench.paper()
    assert list(Audit(plant).findings()) == []


def causes_at(plant, name):
    lot = plant.evaluations.fresh(plant.lots.get(name))
    return [(each.cause, each.parts) for each in lot.summary.findings]


def test_a_rejected_lot_is_not_saved_by_joining_another(store, plant, client):
    bench = Office(store, name="A")
    bench.parts(2)
    bench.begin("B"), bench.part(), send(store, client)
    change_lot(plant, plant.lots.get("A"), LotState.REJECTED, QA, reason="x", signature=lambda: 0)
    correct_lot(store, store.lots.get("A"), "B", LotDetails(), "typo", QA.name)
    send(store, client)
    assert causes_at(plant, "B") == [("joined_after_stop", 2)]


def test_unnumbered_parts_sent_back_by_the_plant_are_not_taken_on_trust(store, plant, client):
    bench = Office(store)
    failed = bench.part("1.100")
    send(store, client)
    decide(plant, [failed.id], Decision.REMEASURE, "again", QA.name)
    bench.part(), send(store, client)
    assert causes_at(plant, "L1") == [("stand_ins", 1)]
