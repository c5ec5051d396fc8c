"""Every way out of a cycle lets go of the load."""

import asyncio

import pytest

from simulators import Cable
from station.audit import Audit
from station.bench import Phase
from station.model import UnavailableError
from station.store import Filter
from tests.support.examples import codes
from tests.support.workshop import until, workshop_on


@pytest.fixture
async def holding(simulator, store):
    """A cycle that stays under load, since its reading does not settle."""
    async with workshop_on(simulator, store, settle_timeout_ms=60_000) as shop:
        await shop.make_ready()
        simulator.adjust(noise_mm=0.2)
        shop.cycle = asyncio.create_task(shop.measure())
        await until(lambda: (doing := shop.bench.view().activity) and doing.phase is Phase.READING)
        assert simulator.truth().loaded
        yield shop


async def ends(shop, outcome, reason):
    record = await shop.cycle
    assert (record.verdict.outcome, codes(record.verdict.reasons)) == (outcome, [reason])
    await until(lambda: shop.simulator.truth().open)
    assert shop.store.records.evidence(record.id).takes[0].stroke.trace


async def test_the_cycle_is_stored_before_the_frame_moves(holding):
    assert len(holding.store.cycles.unfinished()) == 1
    assert holding.bench.view().last is None


async def test_stop(holding):
    await holding.bench.stop("olga")
    await ends(holding, "aborted", "stopped")
    holding.simulator.adjust(noise_mm=0)
    assert (await holding.measure()).verdict.outcome == "pass"


async def test_shutdown(holding):
    holding.bench.close()
    await ends(holding, "aborted", "station_stopped")


async def test_an_exception(holding, monkeypatch):
    monkeypatch.setattr("station.judgement.settling.is_steady", lambda *_: 1 / 0)
    await ends(holding, "invalid", "internal_error")


async def test_the_guard(holding):
    holding.simulator.set_guard(False)
    await ends(holding, "invalid", "guard_opened")


async def test_a_pulled_indicator(holding):
    holding.simulator.set_cable(Cable.INDICATOR, False)
    await ends(holding, "invalid", "indicator_offline")


async def test_a_pulled_frame_is_left_to_its_watchdog(holding):
    holding.simulator.set_cable(Cable.FRAME, False)
    await ends(holding, "invalid", "frame_offline")
    holding.simulator.set_cable(Cable.FRAME, True)
    await holding.blocked_by("frame_watchdog")
    await holding.bench.reset()
    await holding.blocked_by()


async def test_a_reset_in_the_instant_that_the_cable_returns_follows_the_owed_release(holding):
    holding.simulator.set_cable(Cable.FRAME, False)
    await ends(holding, "invalid", "frame_offline")
    holding.simulator.set_cable(Cable.FRAME, True)
    while holding.blockers != ["frame_watchdog"]:  # noqa: ASYNC110
        await asyncio.sleep(0)  # So as to come before the task that the same poll starts.
    await holding.bench.reset()
    assert holding.blockers == []


async def test_a_refused_reset_does_not_spoil_the_next(holding):
    holding.simulator.set_guard(False)
    await ends(holding, "invalid", "guard_opened")
    resets = [holding.bench.reset() for _ in range(3)]
    for refusal in await asyncio.gather(*resets, return_exceptions=True):
        assert "the guard is open" in str(refusal)


async def test_a_frame_that_never_gets_there(simulator, store):
    async with workshop_on(simulator, store, stroke_timeout_ms=500) as shop:
        await shop.make_ready()
        simulator.adjust(speed_factor=1e-5)
        assert codes((await shop.measure()).verdict.reasons) == ["frame_timeout"]
        await until(lambda: simulator.truth().open)


async def test_a_record_that_cannot_be_stored_shows_no_verdict_and_stops_the_bench(holding):
    def run(statement):
        with holding.store.database.writing() as connection:
            connection.exec_driver_sql(statement)

    run("CREATE TRIGGER broken BEFORE INSERT ON journal BEGIN SELECT RAISE(ABORT, 'no disk'); END")
    holding.simulator.adjust(noise_mm=0)
    with pytest.raises(UnavailableError, match="no disk"):
        await holding.cycle
    assert holding.bench.view().last is None
    with pytest.raises(UnavailableError):
        await holding.measure()
    run("DROP TRIGGER broken")
    await holding.blocked_by()
    [record] = holding.store.records.stream(Filter())
    assert codes(record.verdict.reasons) == ["not_stored"]
    assert list(Audit(holding.store).findings()) == []
