"""A recipe that decides by ISO 14253-1, and the bench's capability, from real studies."""

import math
from decimal import Decimal

import pytest

from station.language import ENGLISH
from station.model import ConflictError, QualitySettings, StudyKind
from station.quality import appraise, plan_study
from station.reports import system_report, unissued_paper
from tests.methods.coverage import DEVICES
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID, codes, device
from tests.support.office import text_of


def add(days, *documents):
    days.store.documents.add(documents, "quentin")


async def study(days, kind, size_of, **design):
    planned = plan_study(days.store, "quentin", kind, RECIPE_ID, TOOLING_ID, **design)
    await days.bench.choose_study(planned.id, "olga")
    days.temperatures("21", "21")
    await days.zero()
    await days.parts([size_of(slot) for slot in planned.slots])
    await days.zero()


def scattered(slot):
    """Trials lie 0.002 either side of the part's Δz, and B reads 0.003 more than A."""
    delta_z = 0.002 * (-1) ** slot.series + 0.003 * (slot.appraiser == "B")
    return 34.05 + 0.005 * slot.part + delta_z / (math.pi / 2)


async def test_from_an_empty_budget_to_a_certificate(days):
    add(days, examples.recipe(decision_rule="iso14253-1"))
    await days.begin()
    await days.zero()
    with pytest.raises(ConflictError, match="budget lacks inputs"):
        await days.measure()
    add(days, examples.tooling(uncertainty_mm="0.001"), *map(device, DEVICES))
    await study(days, StudyKind.GRR, scattered, parts=5, appraisers=("A", "B"), trials=2)
    await days.make_ready()
    good, doubtful = await days.parts([34.065, 34.0835])
    await days.close()
    # Four values of a part: ±0.002 and ±0.0015 about their mean.
    assert float(good.cycle.scatter.value_mm) == pytest.approx(0.0025 * math.sqrt(4 / 3), rel=0.1)
    assert (good.verdict.outcome, codes(doubtful.verdict.reasons)) == ("pass", ["not_proven"])
    lot = days.store.evaluations.fresh(days.store.lots.get("L1"))
    text = text_of(unissued_paper(days.store, lot, ENGLISH, QualitySettings()).pdf)
    assert f"(k = 2): at most {good.verdict.expanded_mm} mm. Decision rule: ISO 14253-1" in text
    add(days, device("indicator", error_limit_mm="0.03"))
    await days.begin(lot="L2")
    assert "too_uncertain" in days.blockers


async def test_q_ms_and_q_mp(days):
    found = appraise(days.store, RECIPE_ID, TOOLING_ID, None)
    assert found.capability.capable is None
    assert "Q_MS ≥" in system_report(found, ENGLISH).blocks[0].detail
    stated = examples.recipe(uncertainty={"form_mm": 0})
    add(days, stated, examples.tooling(uncertainty_mm="0.001"), *map(device, DEVICES))
    days.simulator.adjust(noise_mm=0)
    await study(days, StudyKind.GRR, scattered, parts=5, appraisers=("A", "B"), trials=2)
    found = appraise(days.store, RECIPE_ID, TOOLING_ID, None).capability
    # In µm: block, mandrel, C, indicator, force sensor; the resolution; and what a process adds.
    fixed, resolution = (0.285, 0.5, 0.289, 1.225, 0.060), 0.408
    on_parts, appraisers = 2 * math.sqrt(10 / 7), 1.98
    process = (on_parts, appraisers, 0.089, 0.355, 0.150, 1.155)
    assert float(found.q_ms) == pytest.approx(400 * math.hypot(*fixed, resolution) / 65, rel=0.01)
    assert float(found.q_mp) == pytest.approx(400 * math.hypot(*fixed, *process) / 65, rel=0.08)
    assert found.capable is True
    # This bush's Δz is -0.0314.
    await study(days, StudyKind.TYPE1, lambda _: 34.065, reference_mm=Decimal("-0.037"), repeats=25)
    found = appraise(days.store, RECIPE_ID, TOOLING_ID, None).capability
    bias = next(line for line in found.system.lines if line.key == "bias")
    assert (examples.near(bias.value, 0.0056, "0.001"), found.capable) == (True, False)
