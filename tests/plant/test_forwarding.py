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
    User,
)
from station.plant import catch_up
from station.plant._forwarder import forward
from station.quality import change_lot, correct_lot, decide, next_states, password_of, release_lot
from station.reports import issued_paper, print_certificate
from station.store import Filter, Store
from tests.support.evidence import Recorder
from tests.support.office import Office, text_of

QA = User(name="quentin", role=Role.QA)


@pytest.fixture
def url(postgres):
    return postgres.new_database(migrated=True)


@pytest.fixture
def plant(url):
    with Store(url, "plant") as opened:
        yield opened
        assert list(Audit(opened).findings()) == []


def send(bench, url):
    with Store(url, bench.station) as copy:
        forward(bench, copy)
        copy.forwarding.report("working", bench.forwarding.head().seq)


def everything(store):
    return [
        record.model_dump(exclude={"number"}) for record in store.records.stream(Filter(kind=None))
    ]


def test_the_plant_ends_up_with_the_same_records_however_they_are_batched(store, plant, url):
    recorder = Recorder(store)
    recorder.zero()
    for reading, serial in (("1.100", "1"), ("0.970", "2"), ("0.970", "1"), ("0.970", "2")):
        recorder.part(reading, serial=serial)
    send(store, url)
    send(store, url)
    recorder.part("1.100", serial="2")
    recorder.zero("1.070")
    send(store, url)
    assert everything(plant) == everything(store)
    assert len(everything(plant)) == 7


def test_an_altered_entry_is_not_taken(store, plant, url):
    Recorder(store)
    first, second, _ = store.forwarding.after(0, 10)
    with Store(url, "bench-1") as copy, pytest.raises(ConflictError, match="Entry 2"):
        copy.forwarding.receive([first, replace(second, actor="eve")])
    assert plant.journal.heads() == []


def test_a_second_bench_of_the_same_name_overwrites_nothing(store, plant, url, tmp_path):
    Recorder(store).zero()
    send(store, url)
    with Store("sqlite:///twin.db", "bench-1", tmp_path) as twin:
        recorder = Recorder(twin)
        for _ in range(2):
            with pytest.raises(ConflictError, match="another journal"):
                send(twin, url)
            recorder.zero()
            recorder.zero()
    assert everything(plant) == everything(store)
    assert plant.forwarding.benches()[0].conflict_at


def test_an_old_copy_is_noticed_and_can_be_caught_up(plant, url, tmp_path):
    def opened(name):
        return Store(f"sqlite:///{name}.db", "bench-1", tmp_path)

    with opened("live") as live:
        Recorder(live).zero()
    for name in ("restored", "diverged"):
        shutil.copy(tmp_path / "live.db", tmp_path / f"{name}.db")
    with opened("live") as live, opened("restored") as restored, opened("diverged") as diverged:
        Recorder(live).zero()
        send(live, url)
        with pytest.raises(ConflictError):
            send(restored, url)
        assert catch_up(restored, url) == 2
        Recorder(restored).zero()
        send(restored, url)
        assert everything(plant) == everything(restored)
        Recorder(diverged).zero()
        with pytest.raises(ConflictError):
            catch_up(diverged, url)


def test_the_bench_closes_a_lot_and_only_the_plant_decides_it(store, plant, url):
    def move(where, state):
        lot, signed = where.lots.get("L1"), {"signature": password_of(where, QA, "long enough")}
        if state == "released":
            release_lot(where, QualitySettings(), lot, QA, print_certificate, **signed)
        else:
            change_lot(where, lot, LotState(state), QA, reason="why", **signed)

    store.forwards, recorder = True, Recorder(store)
    for each in (store, plant):
        each.accounts.add(QA, "long enough", "test")
    recorder.zero()
    part = recorder.part("1.003")
    recorder.zero()
    send(store, url)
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
    send(store, url)
    decide(plant, [part.id], Decision.CONCESSION, "why", QA.name)
    move(plant, "released")
    paper = issued_paper(plant, plant.lots.get("L1"), ENGLISH, None)
    assert (paper.validity, paper.number.startswith("plant-")) == ("valid", True)
    assert str(store.forwarding.head()) in text_of(paper.pdf).replace(" ", "")

    correct_lot(store, store.lots.get("L1"), "L2", LotDetails(), "a slip", QA.name)
    send(store, url)
    assert plant.evaluations.fresh(plant.lots.get("L2")).in_doubt
    assert issued_paper(plant, plant.lots.get("L2"), ENGLISH, paper.number).pdf == paper.pdf
    assert list(Audit(plant).findings()) == []


def test_the_plant_can_give_up_a_lot_that_its_bench_never_closed(store, plant, url):
    bench, desk = Office(store), {"reason": "The bench is lost", "signature": lambda: None}
    bench.part()
    send(store, url)
    change_lot(plant, plant.lots.get("L1"), LotState.REJECTED, QA, **desk)
    assert next_states(plant, plant.lots.get("L1")) == []
    bench.part(), bench.move("closed")
    send(store, url)
    lot = plant.lots.get("L1")
    assert (lot.state, next_states(plant, lot)) == ("rejected", ["held"])


def test_a_certificate_issued_at_a_bench_reaches_the_plant_as_it_is(store, plant, url):
    bench = Office(store)
    bench.part(), bench.zero(), bench.move("closed", "released", printed=True)
    send(store, url)
    assert issued_paper(plant, plant.lots.get("L1"), ENGLISH, None) == bench.paper()
    assert list(Audit(plant).findings()) == []


def causes_at(plant, name):
    lot = plant.evaluations.fresh(plant.lots.get(name))
    return [(each.cause, each.parts) for each in lot.summary.findings]


def test_a_rejected_lot_is_not_saved_by_joining_another(store, plant, url):
    bench = Office(store, name="A")
    bench.parts(2)
    bench.begin("B"), bench.part(), send(store, url)
    change_lot(plant, plant.lots.get("A"), LotState.REJECTED, QA, reason="x", signature=lambda: 0)
    correct_lot(store, store.lots.get("A"), "B", LotDetails(), "typo", QA.name)
    send(store, url)
    assert causes_at(plant, "B") == [("joined_after_stop", 2)]


def test_unnumbered_parts_sent_back_by_the_plant_are_not_taken_on_trust(store, plant, url):
    bench = Office(store)
    failed = bench.part("1.100")
    send(store, url)
    decide(plant, [failed.id], Decision.REMEASURE, "again", QA.name)
    bench.part(), send(store, url)
    assert causes_at(plant, "L1") == [("stand_ins", 1)]
