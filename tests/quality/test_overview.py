"""The overview's figures, against what was measured and against the process page."""

import random
import sqlite3
from contextlib import closing
from datetime import date, datetime, timedelta
from itertools import pairwise
from statistics import fmean

import pytest

from station import statistics
from station.audit import Audit
from station.model import QualitySettings, Retired, Rules, now
from station.quality import Catalogue, Overview, attention, read_process
from station.store import Filter
from tests.support import examples
from tests.support.office import BAD, Office, varied

MARCH = Filter(since=date(2025, 3, 1), until=date(2025, 3, 31))


def at(day, hour, minute=0, month=3):
    return datetime(2025, month, day, hour, minute).astimezone()


def overview(store, wanted=MARCH, **quality):
    store.evaluations.catch_up()
    return Overview(store, Catalogue(store), QualitySettings(**quality), wanted)


def counted(groups):
    return {name: (each.parts, each.failed) for name, each in groups.items()}


def test_each_figure_is_the_count_of_the_records_that_it_leads_to(any_store):
    office = Office(any_store, trace=(("press", "P1"),))
    for moment, reading in (
        (at(28, 23, 59, month=2), BAD),
        (at(1, 0), "0.970"),
        (at(1, 5, 59), BAD),
        (at(1, 6), "0.970"),
        (at(3, 14), "0.970"),
    ):
        office.part(reading, started_at=moment)
    office.add(examples.recipe(id="other"))
    office.begin("L2", "other")
    office.part(started_at=at(31, 22))
    office.part(BAD, started_at=at(1, 0, month=4))

    found = overview(any_store)
    assert (found.total().parts, found.total().first_pass_yield) == (5, 0.8)
    assert counted(found.by("part")) == {examples.RECIPE_ID: (4, 1), "other": (1, 0)}
    assert counted(found.by("shift")) == {"1": (1, 0), "2": (1, 0), "3": (3, 1)}
    assert counted(found.by("bench")) == {"bench-1": (5, 1)}
    assert counted(found.by("trace:press")) == {"": (1, 0), "P1": (4, 1)}
    assert [day.parts for day in found.trend()] == [3, 0, 1, *[0] * 27, 1]
    ways = ("part", "shift", "bench", "trace:press")
    for figures in (*found.trend(), *(x for way in ways for x in found.by(way).values())):
        assert len(office.ids(**vars(figures.wanted))) == figures.parts
    two = overview(any_store, shifts={"day": "05:45", "night": "17:45"})
    assert counted(two.by("shift")) == {"day": (3, 1), "night": (2, 0)}
    assert list(Audit(any_store).findings()) == []


def test_a_first_result_stays_until_it_is_voided(store):
    office = Office(store)
    office.part(serial="A")
    failed = office.part(BAD, serial="B")
    assert office.part(serial="B").after_a_fail
    assert overview(store, Filter()).total().first_pass_yield == 0.5
    limit = office.setup.plan.limits[0]
    charted = read_process(store, office.setup, limit, Filter(recipe=examples.RECIPE_ID), 9)
    assert [each.verdict.outcome for each in charted.records] == ["pass", "fail"]
    office.decide("reject", failed)
    assert overview(store, Filter()).total().failed == 1
    office.decide("void", failed)
    assert counted(overview(store, Filter()).by("bench")) == {"bench-1": (2, 0)}


@pytest.mark.parametrize("subgroup", [1, 5])
def test_the_worst_cpk_is_the_process_pages(store, subgroup):
    office, chance, values = (
        Office(store, examples.recipe(spc={"subgroup": subgroup})),
        random.Random(4),
        [],
    )
    for number in range(90):
        if number % 30 == 0:
            office.begin(f"L{number}")
        moment = at(2, 5) + timedelta(minutes=13 * number)
        values.append(
            float(office.part(f"{chance.gauss(0.975, 0.006):.3f}", started_at=moment).value)
        )
    worst = overview(store, target_cpk=1.67).total().worst
    assert (worst.parts, worst.target, worst.capable) == (90, 1.67, False)
    process = read_process(store, office.setup, office.setup.plan.limits[0], worst.wanted, 90)
    theirs = statistics.capability(process.values, -0.065, 0, process.spc.spread)
    assert worst.cpk == pytest.approx(theirs.cpk.value)
    if subgroup == 1:
        sigma = fmean(abs(b - a) for a, b in pairwise(values)) / 1.128
    else:
        groups = (values[start : start + 5] for start in range(0, 90, 5))
        sigma = fmean(max(group) - min(group) for group in groups) / 2.326
    assert worst.cpk == pytest.approx(-fmean(values) / (3 * sigma), rel=1e-3)


def test_too_few_parts_or_no_spread_give_no_cpk(store):
    office = Office(store)
    for reading in varied(29):
        office.part(reading, started_at=at(2, 8))
    for _ in range(40):
        office.part(started_at=at(9, 8))
    for day in (2, 9):
        assert (
            overview(store, Filter(since=date(2025, 3, day), until=date(2025, 3, day)))
            .total()
            .worst
            is None
        )


def test_the_audit_finds_sums_that_were_tampered_with(store, tmp_path):
    Office(store).part(BAD)
    store.evaluations.catch_up()
    with closing(sqlite3.connect(tmp_path / "station.db")) as database, database:
        database.execute("UPDATE spells SET passed = parts")
    [finding] = Audit(store).findings()
    assert "Lot L1 of bench-1 is listed with sums of first results" in finding


def test_what_needs_qa(store):
    office, today = Office(store), now().date()
    office.parts(2)
    office.zero()
    office.move("closed")
    for name, days in (("far", 31), ("near", 30), ("late", -1), ("gone", -1)):
        office.add(examples.tooling(id=name, calibration_due=today + timedelta(days)))
    store.documents.retire(Retired(document="tooling", id="gone", reason="Worn"), "quentin")
    office.begin("L2")
    office.part(BAD, serial="B")
    office.part(serial="B")
    store.evaluations.catch_up()
    needs = attention(store, Catalogue(store))
    assert [lot.name for lot in needs.waiting] == ["L1"]
    assert ([lot.name for lot in needs.troubled], needs.findings) == (["L2"], 1)
    assert [tool.tooling.id for tool in needs.tools] == ["late", "near"]
    assert needs.studies == []
    office.add(Rules(verification_days=365))
    assert [due.is_late for due in attention(store, Catalogue(store)).studies] == [True]
