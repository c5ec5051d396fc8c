import json

import pytest

from station.language import ENGLISH
from station.model import BaselineFrozen, InputError, QualitySettings
from station.quality import freeze_baseline, raise_alarms, read_process
from station.reports import ProcessView
from station.store import Filter
from station.totals import time_buckets_of
from tests.support import examples
from tests.support.evidence import Recorder
from tests.support.office import BAD, Office

WANTED = Filter(recipe=examples.RECIPE_ID)


def recorder(store, **spc):
    made = Recorder(store, examples.recipe(spc=spc))
    made.zero()
    return made


def view(made, by=None):
    limit = made.setup.plan.limits[0]
    return ProcessView(made.store, made.setup, limit, WANTED, 99, ENGLISH, QualitySettings(), by)


def test_subgroups_count_from_the_start_of_their_lot(store):
    made = recorder(store, subgroup=3)
    for lot in "AAAAAAABB":
        made.part(lot=lot)
    process = read_process(store, made.setup, made.setup.plan.limits[0], WANTED, last=7)
    assert [len(group) for group in process.subgroups] == [1, 3, 1, 2]


def test_frozen_limits_raise_each_alarm_once(store):
    made = recorder(store, rules=[1, 2])
    for _ in range(20):
        made.part()
    with pytest.raises(InputError, match="do not vary"):
        freeze_baseline(store, WANTED, 20, "quentin")
    for reading in ("0.968", "0.972") * 10:
        made.part(reading)
    with pytest.raises(InputError, match="at least 20"):
        freeze_baseline(store, WANTED, 19, "quentin")
    freeze_baseline(store, WANTED, 20, "quentin")
    _, frozen = store.control.baselines(examples.RECIPE_ID)["delta_z"]
    assert (frozen.centre, frozen.sigma) == pytest.approx((-0.031, 0.004 / 1.128))

    def rules_after(*readings):
        for reading in readings:
            raise_alarms(store, made.setup, frozen, made.part(reading))
        return [alarm.raised.rule for alarm in store.control.open_alarms()]

    # The upper control limit is at a reading of 0.9806.
    assert rules_after("0.980") == []
    assert rules_after("0.981", "0.990") == [1]
    assert rules_after(*["0.971"] * 4) == [1]
    assert rules_after("0.971") == [1, 2]


def test_a_moving_range_beyond_its_limit_is_marked(store):
    made = recorder(store)
    for reading in (*("0.968", "0.969") * 5, "0.999"):
        made.part(reading)
    ranges = view(made).sections()["control"].blocks[-1].spec["data"]["values"]
    assert [point["x"] for point in ranges if point["note"]] == [11]
    assert view(made).process.out_of_control() == 1


def test_the_chart_says_what_happened_along_it(store):
    office = Office(store, trace=(("coil", "C1"),))
    office.parts(10)
    office.add(examples.tooling(certificate="new"))
    office.begin("L2", trace=(("coil", "C2"),))
    office.part(BAD, serial="S")
    office.part(serial="S")
    office.parts(9)
    sections = view(office).sections()
    chart = next(block for block in sections["control"].blocks if block.kind == "chart")
    rows = [row for layer in chart.spec["layer"] for row in layer.get("data", {}).get("values", ())]
    assert {(row["x"], row["kind"]) for row in rows if "kind" in row} == {
        (11, "New tooling or calibration")
    }
    assert {(row["x"], row["name"]) for row in rows if "share" in row} == {
        (0.5, "L1"),
        (10.5, "L2"),
    }
    assert "Lower limit -0.065" in [row.get("text") for row in rows]
    assert "C1 (10)" in json.dumps(sections["boxes"].blocks[0].spec)
    assert "L2 (10)" in json.dumps(view(office, "lot").sections()["boxes"].blocks[0].spec)
    assert "Δz too high" in json.dumps(sections["reasons"].blocks[0].spec, ensure_ascii=False)
    assert sections["capability"].blocks[0].text == "Not conclusive"


def alternating_jobs(store, step):
    """One job of two parts, and then eight of five whose means alternate by that many µm."""
    office = Office(store, examples.recipe(spc={"subgroup": 5}))
    office.part("0.969"), office.part("0.971")
    for job in range(8):
        office.begin()
        for within in (0, 1, -1, 2, -2):
            office.part(f"0.{970 + within + job % 2 * step}")
    return office


def test_each_job_begins_a_subgroup_wherever_the_chart_begins(store):
    office = alternating_jobs(store, 9)
    for last, sizes in ((99, [2, *[5] * 8]), (13, [3, 5, 5])):
        process = read_process(store, office.setup, office.setup.plan.limits[0], WANTED, last)
        assert [len(group) for group in process.subgroups] == sizes
    assert view(office).process.out_of_control() >= 8
    # Each range is 0.004 and d2 is 2.326, but for the first, of 0.002 and 1.128.
    buckets = list(time_buckets_of(office.evaluation.lot))
    sigma = sum(each.sigmas for each in buckets) / sum(each.freedom for each in buckets)
    assert sigma == pytest.approx(0.00172, abs=0.00002)


@pytest.mark.parametrize(("step", "is_stable"), [(9, False), (1, True)])
def test_a_certificate_claims_no_index_for_an_unstable_process(store, step, is_stable):
    text = alternating_jobs(store, step).certificate()
    assert ("Cpk" in text, "Ppk" in text, "not stable" in text) == (
        is_stable,
        is_stable,
        not is_stable,
    )


def test_a_subgroup_that_its_job_left_short_gives_its_alarm_with_the_next_part(store):
    office = Office(store, examples.recipe(spc={"subgroup": 5}))
    frozen = BaselineFrozen(
        recipe=examples.RECIPE_ID, characteristic="delta_z", centre=-0.031, sigma=0.002, parts=25
    )
    for _ in range(3):
        raise_alarms(store, office.setup, frozen, high := office.part("0.990"))
    assert store.control.open_alarms() == []
    office.begin()
    raise_alarms(store, office.setup, frozen, office.part())
    assert [(x.raised.rule, x.raised.record) for x in store.control.open_alarms()] == [(1, high.id)]
