"""What follows from a cycle is not lost to an outage, nor to a fault of ours."""

import pytest

from station.audit import Audit
from station.bench import _store_writer as _store_writer
from station.cli._service._upkeep import keeping_up
from station.model import AlarmRaised, BaselineFrozen, LotDetails, UnavailableError, say
from station.quality import raise_alarms
from tests.support import examples
from tests.support.examples import codes
from tests.support.processes import wait_for
from tests.support.wirings import wired_to
from tests.support.workshop import until, workshop_on


@pytest.fixture
def refused(store, monkeypatch):
    """The kinds of event for which the store is away."""
    kinds, append = set(), store.journal.append

    def appending(event, actor):
        if type(event) in kinds:
            raise UnavailableError(say("store_unavailable", "Away."))
        return append(event, actor)

    monkeypatch.setattr(store.journal, "append", appending)
    return kinds


async def test_an_alarm_outlasts_an_outage_and_still_stops_the_bench(simulator, store, refused):
    async with workshop_on(simulator, store, monitor=raise_alarms) as shop:
        store.documents.add([examples.recipe(spc={"require_action": True})], "test")
        frozen = {"characteristic": "delta_z", "centre": -0.06, "sigma": 0.001, "parts": 20}
        store.journal.append(BaselineFrozen(recipe=examples.RECIPE_ID, **frozen), "test")
        await shop.make_ready()
        refused.add(AlarmRaised)
        record = await shop.measure()
        await shop.blocked_by("store_unavailable")
        refused.clear()
        await until(lambda: "store_unavailable" not in shop.blockers)
        assert shop.bench.view().state == "needs_action"
    assert [each.raised.record for each in store.control.open_alarms()] == [record.id]


async def test_the_evidence_outlasts_a_fault_of_the_judgement(ready, monkeypatch):
    assess = _store_writer.assess
    monkeypatch.setattr(
        _store_writer, "assess", lambda *given: assess(*given) if given[2].halt else 1 / 0
    )
    record = await ready.measure()
    assert (record.verdict.outcome, codes(record.verdict.reasons)) == (
        "invalid",
        ["internal_error"],
    )
    assert ready.store.records.evidence(record.id).takes[0].stroke.trace
    assert list(Audit(ready.store).findings()) == []


async def test_slow_polling_does_not_starve_the_watchdog(simulator, store):
    slow = wired_to(simulator, {"poll_ms": 1000, "watchdog_ms": 1000})
    async with workshop_on(
        simulator, store, slow, settle_ms=1500, settle_timeout_ms=3000, zero_strokes=2
    ) as shop:
        await shop.make_ready()
    assert simulator.truth().watchdog_trips == 0


@pytest.mark.usefixtures("real_time")
def test_one_duty_that_fails_does_not_end_the_upkeep(store, caplog, monkeypatch):
    monkeypatch.setattr("station.cli._service._upkeep._LOOK_S", 0.01)
    done = []
    with keeping_up(store, [lambda: 1 / 0, lambda: done.append(True)]):
        wait_for(lambda: len(done) > 2)
    assert caplog.text.count("upkeep of the lots had an error") == 1


async def test_the_part_that_fails_a_sample_is_known_before_the_next(shop):
    shop.store.documents.add([examples.recipe(sampling={"aql": 1.0})], "test")
    await shop.make_ready(particulars=LotDetails(quantity=150))
    await shop.measure(examples.LARGE)
    assert shop.bench.view().briefing.coverage.has_too_many_bad
