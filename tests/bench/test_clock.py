"""The PC's clock is wrong, the PC sleeps, and people mistype."""

import asyncio
import sys
import time
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest

from simulators import Fault, Simulator
from station.audit import Audit
from station.bench import _age
from station.cli._demo._hands import WIRING
from station.model import ConflictError, InputError, now
from tests.campaign.computer import clock_set_back
from tests.support.examples import SPEEDUP, tooling, values
from tests.support.handy import handy_on
from tests.support.office import Office
from tests.support.workshop import until, workshop_on

DECADE, NIGHT_S = timedelta(days=3652), 12 * 3600


async def test_nothing_is_measured_while_the_clock_is_behind_the_journal(simulator, store):
    async with workshop_on(simulator, store) as shop:
        await shop.make_ready()
    for _ in range(2):  # A flat battery does it at every start.
        with clock_set_back(store, DECADE):
            async with workshop_on(simulator, store) as shop:
                await shop.begin(lot=f"L{store.journal.last_number()}")
                with pytest.raises(ConflictError, match="clock shows"):
                    await shop.zero()
        async with workshop_on(simulator, store) as shop:
            await shop.make_ready()


@pytest.mark.parametrize(("ahead", "by_itself"), [(DECADE, True), (timedelta(days=3), False)])
async def test_a_clock_that_once_ran_ahead(simulator, store, ahead, by_itself):
    async with workshop_on(simulator, store) as shop:
        with clock_set_back(store, -ahead):
            await shop.make_ready()
    async with workshop_on(simulator, store) as shop:
        assert ("clock_behind" not in shop.blockers) == by_itself
        if not by_itself:
            await shop.bench.confirm_clock("quentin")
        with pytest.raises(ConflictError, match="not behind"):
            await shop.bench.confirm_clock("quentin")
    async with workshop_on(simulator, store) as shop:
        await shop.make_ready(lot="L2")


@pytest.mark.parametrize(("ahead", "goes_on"), [(365, True), (3, False)])
async def test_a_clock_that_comes_back_under_a_running_job(shop, store, ahead, goes_on):
    due = now().date() + timedelta(days=1)
    store.documents.add([tooling(calibration_due=str(due))], "test")
    await shop.make_ready()
    with clock_set_back(store, -timedelta(days=ahead)):
        assert "calibration_overdue" in shop.blockers
    assert shop.blockers == ([] if goes_on else ["calibration_overdue"])


@pytest.mark.parametrize("first", [True, False])
def test_a_recall_finds_what_was_measured_under_a_wrong_date(store, first):
    office = Office(store)
    before = [] if first else [office.part()]
    misdated = office.part(started_at=now() - (DECADE if first else timedelta(days=3)))
    assert office.recall(now().date()) == len(before) + 1
    assert misdated.id in office.ids(pending=True)
    assert list(Audit(store).findings()) == []


async def test_ages_include_the_night_that_the_pc_slept(ready, monkeypatch):
    """On Linux only the clock since boot runs on during sleep; elsewhere the monotonic one does."""
    awake = time.monotonic
    woken = SimpleNamespace(CLOCK_BOOTTIME="boot", monotonic=awake)
    if sys.platform == "linux":
        woken.clock_gettime = lambda clock: awake() + (NIGHT_S if clock == "boot" else 0)
    else:
        woken.monotonic = lambda: awake() + NIGHT_S
    monkeypatch.setattr(_age, "time", woken)
    await ready.blocked_by("temperatures_stale", "zero_check_due")


async def test_a_gauge_that_talked_nonsense_for_a_while_needs_a_new_zero(ready):
    ready.simulator.inject(Fault.GIBBERISH, seconds=1.6)
    await until(lambda: "no_zero" in ready.blockers)
    ready.simulator.heal()
    await ready.blocked_by("no_zero")


@pytest.mark.parametrize(("typed", "asked_again"), [(8, True), (78, False), (85, False)])
async def test_an_unlikely_value_counts_only_when_typed_twice(store, typed, asked_again):
    with Simulator(seed=1, speedup=SPEEDUP, wiring=WIRING) as simulator:
        async with handy_on(simulator, store) as shop:
            await shop.start("marine-200-complete")
            await shop.at_rest()
            cycle, refusals = asyncio.create_task(shop.bench.measure("olga", "S1")), []
            while not cycle.done():
                doing = shop.bench.view().activity
                if doing and doing.question and getattr(doing.step, "name", "") == "back_contact":
                    try:
                        shop.bench.answer(doing.question.id, typed)
                    except InputError as error:
                        refusals.append(str(error))
                else:
                    shop.hands.answer()
                await shop.bench.changed.wait(0.005)
    assert ["8 % is far from" in each for each in refusals] == [True] * asked_again
    assert values(cycle.result())["back_contact"] == Decimal(typed)
