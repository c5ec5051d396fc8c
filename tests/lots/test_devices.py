"""The force sensor, the indicators and the thermometer as registered devices."""

from datetime import timedelta

import pytest

from station.audit import Audit
from station.model import ConflictError, InputError, now
from station.quality import plan_recall, recall_tool
from tests.support import examples
from tests.support.examples import device
from tests.support.office import Office

KINDS = ("force-sensor", "indicator", "thermometer")


def register(store, kind, **changes):
    store.documents.add([device(kind, **changes)], "quentin")


def equipped(store):
    for kind in KINDS:
        register(store, kind)
    yield Office(store)
    assert list(Audit(store).findings()) == []


@pytest.fixture
def office(store):
    yield from equipped(store)


@pytest.fixture
def any_office(any_store):
    yield from equipped(any_store)


def test_the_certificate_names_each_device_and_says_which_has_no_calibration(store):
    register(store, "indicator", certificate="K-77", name="Dial <b>")
    register(store, "indicator", id="unused", indicator="hand")
    register(store, "thermometer", in_use=False)
    office = Office(store)
    assert [each.id for each in office.part().cycle.job.devices] == ["indicator-1"]
    office.zero()
    text = office.certificate()
    assert "Indicator “main” indicator-1 v1, Dial <b> SN-indicator K-77," in text.replace(
        "\u200b", ""
    )
    assert "no calibration on record: Force sensor; Thermometer." in text


@pytest.mark.parametrize("kind", KINDS)
async def test_an_overdue_device_stops_the_bench_until_it_is_calibrated(days, kind):
    register(days.store, kind, calibration_due=now().date())
    await days.make_ready()
    register(days.store, kind, calibration_due=now().date() - timedelta(1))
    await days.bench.refresh()
    with pytest.raises(ConflictError, match=f"calibration of {kind}-1 ran out"):
        await days.measure()
    await days.begin(lot="L2")
    with pytest.raises(ConflictError, match="ran out"):
        await days.zero()
    register(days.store, kind)
    await days.make_ready(lot="L2")


async def test_a_force_sensor_that_read_a_third_low_is_recalled(days):
    register(days.store, "force-sensor")
    days.simulator.adjust(force_scale=2 / 3)
    await days.make_ready()
    assert (await days.measure(34.089)).verdict.outcome == "pass"
    await days.zero()
    planned = plan_recall(days.store, "force-sensor-1")
    assert recall_tool(days.store, planned, "Reads a third low", "quentin") == 1
    assert days.findings("L1") == {"tool_recalled": 1}
    with pytest.raises(ConflictError, match="force-sensor-1 was found out of calibration"):
        await days.measure()
    register(days.store, "force-sensor", calibration_due="2099-08-31")
    days.simulator.adjust(force_scale=1)
    await days.make_ready(lot="L2")
    assert (await days.measure(34.089)).verdict.outcome == "fail"


@pytest.mark.parametrize(("found", "doubted"), [("0.5", False), ("0.51", True), ("-33", True)])
def test_the_next_calibration_needs_no_button(office, found, doubted):
    office.parts(3), office.zero(), office.move("closed", "released")
    register(office.store, "force-sensor", certificate="2", error_found_percent=found)
    assert office.findings == [("device_unfit", 3)] * doubted
    assert office.lot.in_doubt == doubted
    office.begin("L2"), office.parts(2), office.zero()
    assert office.findings == []


def test_a_later_calibration_speaks_only_for_its_own_interval_and_a_slip_can_be_corrected(office):
    office.parts(3), office.zero()
    register(
        office.store, "indicator", certificate="2", error_found_mm="0.02", error_limit_mm="0.03"
    )
    assert office.findings == [("device_unfit", 3)]
    register(office.store, "indicator", certificate="2", error_found_mm="0.0002")
    register(office.store, "indicator", certificate="3", error_found_mm="0.009")
    assert office.findings == []


def test_records_are_found_by_their_device(any_office):
    office = any_office
    old = office.part()
    register(office.store, "indicator", in_use=False)
    register(office.store, "indicator", id="new")
    office.begin("L2")
    new = office.part()
    assert (office.ids(device="indicator-1"), office.ids(device="new")) == ([old.id], [new.id])


async def test_a_record_never_names_a_device_that_has_been_replaced(days):
    register(days.store, "indicator")
    await days.make_ready()
    register(days.store, "thermometer")
    await days.bench.refresh()
    assert (days.blockers, days.bench.view().briefing.outdated) == ([], True)
    register(days.store, "indicator", id="new")
    await days.bench.refresh()
    assert days.blockers == ["device_replaced"]
    with pytest.raises(ConflictError, match="indicator-1 and new are both registered"):
        await days.begin()
    register(days.store, "indicator", in_use=False)
    await days.make_ready()
    named = (await days.measure(examples.GOOD)).cycle.job.devices
    assert [each.id for each in named] == ["new", "thermometer-1"]


def test_micrometres_typed_as_millimetres_are_refused():
    with pytest.raises(InputError, match="error_limit_mm"):
        device("indicator", error_limit_mm="1.5")
