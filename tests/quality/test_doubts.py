"""Ways in which a part could reach a released lot unseen."""

from station.model import Decision, Version
from station.quality import Audit, release_blockers
from tests.support import examples
from tests.support.evidence import Recorder, cycle, job
from tests.support.examples import codes


def blockers(recorder):
    recorder.zero()
    store = recorder.store
    assert list(Audit(store).findings()) == []
    return codes(release_blockers(store.lots.tally(store.lots.get("L1"))))


def zeroed(store):
    recorder = Recorder(store)
    recorder.zero()
    return recorder


def test_what_may_have_been_the_mandrel(store):
    recorder = zeroed(store)
    recorder.part("1.000", first_after_zero=True)
    assert "undecided_records" in blockers(recorder)


def test_a_part_rejected_by_way_of_an_earlier_record(store):
    recorder = zeroed(store)
    first, _ = recorder.part(serial="7"), recorder.part(serial="7")
    store.reviews.decide([first.id], Decision.REJECT, "cracked", "quentin")
    assert "undecided_records" in blockers(recorder)


def test_a_part_that_failed_another_recipe(store):
    recorder = zeroed(store)
    recorder.part("1.100", serial="7")
    store.documents.add([examples.recipe(id="other")], "test")
    other = job().model_copy(update={"recipe": Version(id="other", version=1)})
    begun = cycle(job=other, serial="7", zero=recorder.last_zero)
    store.cycles.start(begun)
    recorder.finish(begun, "0.970")
    assert blockers(recorder) == ["contradicted"]
