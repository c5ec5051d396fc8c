"""A reading counts only if it was taken under the full load. At true speed, on default rules."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace

import pytest

from simulators import Fault, Moment, Simulator, Wiring
from station.audit import Audit
from station.bench import Bench
from station.model import Rules
from tests.people.frames import RIGS
from tests.rigs.engineer import commission_on
from tests.support import examples
from tests.support.days import sized
from tests.support.examples import codes, near
from tests.support.rigs import Person
from tests.support.wirings import as_shipped
from tests.support.workshop import Workshop, until


@pytest.fixture
def rig():
    return "valve"


@pytest.fixture
def slow(rig, store):
    store.documents.add([examples.recipe(), examples.tooling()], "test")
    with Simulator(seed=1, wiring=Wiring(rig=rig)) as simulator:
        simulator.mount(examples.BLOCK)
        yield simulator
    assert list(Audit(store).findings()) == []


@asynccontextmanager
async def at_work(simulator, store, rig="valve", wiring=None):
    async with Bench(store, wiring or as_shipped(simulator), Rules()) as bench:
        if rig == "manual":
            Person(bench, simulator)
        shop = Workshop(bench, simulator, store)
        await shop.make_ready()
        yield shop


def held_ms(shop, record):
    held = shop.store.records.evidence(record.id).results[0].series[0].held
    return held[-1].asked_ms - held[0].asked_ms


@pytest.mark.parametrize("rig", RIGS)
async def test_until_it_is_measured_the_slowest_gateway_is_assumed(slow, store, rig):
    slow.adjust(refresh_s=1.0)
    async with at_work(slow, store, rig) as shop:
        assert "1.5 s" in str(shop.bench.view().commissioning.cost)
        for _ in range(3):
            record = await shop.measure(sized(-0.072))
            assert (record.verdict.outcome, held_ms(shop, record) >= 1500) == ("fail", True)
            assert near(record.value, -0.072)


@pytest.mark.parametrize(
    ("rig", "refresh_s", "most_ms"),
    [("controller", 0, 300), ("valve", 0, 700), ("controller", 0.7, 2000), ("manual", 1.0, 3000)],
)
async def test_then_the_hold_is_what_commission_measured(slow, store, rig, refresh_s, most_ms):
    slow.adjust(refresh_s=refresh_s)
    await commission_on(slow, store, as_shipped(slow))
    async with at_work(slow, store, rig) as shop:
        record = await shop.measure(sized(-0.025))
        assert shop.bench.view().commissioning.cost is None
    assert 1000 * refresh_s <= held_ms(shop, record) < most_ms
    assert near(record.value, -0.025)


@pytest.mark.parametrize("change", ["setting", "device", "first registration", "recalibration"])
async def test_another_device_or_setting_ends_what_was_measured(slow, store, change):
    await commission_on(slow, store, as_shipped(slow))
    wiring, indicator = as_shipped(slow), examples.device("indicator")
    if change == "setting":
        wiring = replace(wiring, frame=wiring.frame.model_copy(update={"hold_ms": 400}))
    else:
        store.documents.add([indicator], "qa")
    if change in ("device", "recalibration"):
        other = {"serial_number": "SN-2"} if change == "device" else {}
        store.documents.add(
            [examples.device("indicator", calibration_due="2098-01-01", **other)], "qa"
        )
    async with at_work(slow, store, wiring=wiring) as shop:
        assert shop.bench.view().commissioning.is_assumed == (change in ("setting", "device"))


async def test_only_a_pass_near_a_limit_gets_a_second_stroke(slow, store):
    async with at_work(slow, store) as shop:
        records = [await shop.measure(sized(each)) for each in (-0.020, -0.063, -0.070)]
    found = [(each.verdict.outcome, "confirmed" in each.flags) for each in records]
    assert found == [("pass", False), ("pass", True), ("fail", False)]


@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize(("moment", "value"), [(Moment.HOLDING, -0.067), (Moment.BUILDING, -0.075)])
async def test_a_freeze_that_thaws_as_the_frame_opens_passes_nothing(
    slow, store, rig, moment, value
):
    async def thaw():
        await until(lambda: Fault.FROZEN in slow.truth().fired and slow.truth().open)
        slow.heal()

    async with at_work(slow, store, rig) as shop:
        slow.inject(Fault.FROZEN, moment)
        record, _ = await asyncio.gather(shop.measure(sized(value)), thaw())
    assert record.verdict.outcome in ("fail", "invalid")


@pytest.mark.parametrize("rig", ["valve", "manual"])
async def test_nor_does_one_in_every_stroke(slow, store, rig):
    async with at_work(slow, store, rig) as shop:
        slow.adjust(frozen_under_load=True)
        record = await shop.measure(sized(-0.075))
    assert codes(record.verdict.reasons) == ["indicator_frozen"]
