"""A record's uncertainty budget, and the decision rule of ISO 14253-1."""

import math
from decimal import Decimal

import pytest

from station.judgement import assess, budget_of
from station.methods import METHODS, set_up
from station.model import InputError, Kind, Temperatures, Uncertainty, posts_of
from tests.methods.coverage import BENCHES, DEVICES, share_within_u
from tests.support import examples
from tests.support.evidence import as_the_bench_would, cycle, take
from tests.support.examples import codes, device
from tests.support.shipped import CONTENT, DOCUMENTS, RECIPES, changed, tooling_for

STUDY = Uncertainty(study="rig", value_mm=Decimal("0.0032"))
ROOT_2, ROOT_3, ROOT_12, HALF_PI = math.sqrt(2), math.sqrt(3), math.sqrt(12), math.pi / 2
PER_KELVIN = HALF_PI * 11.5e-6 * 34
# In µm. Of the bush's yield, 1.012 is F_ch over the unrounded load.
BY_HAND = {
    "block": 1.2 / 2 * (HALF_PI - 1),
    "master": 0.8 / 2,
    "rounding": 1 / ROOT_12,
    "indicator_main": 1.5 / ROOT_3 * ROOT_2,
    "force_sensor": 0.005 / ROOT_3 * HALF_PI * 13 * 1.012,
    "load": 0.004 / ROOT_3 * HALF_PI * 13 * 1.012,
    "temperature": 600 / ROOT_3 * PER_KELVIN,
    "thermometer": 300 / ROOT_3 * ROOT_2 * PER_KELVIN,
    "drift": 2 / ROOT_3,
    "repeatability": 3.2 / 4,
}
U_MM = math.hypot(*BY_HAND.values()) / 1000


def assessed(reading="0.970", devices=DEVICES, recipe=None, **changes):
    tooling = examples.tooling(uncertainty_mm="0.0008", block_uncertainty_mm="0.0012")
    setup = set_up(examples.recipe(**recipe or {}), tooling, devices=map(device, devices))
    warm = Temperatures(block_c=21, part_c="21.6")
    begun = cycle(**{"uncertainty": STUDY, "temperatures": warm} | changes)
    return assess(
        setup, begun, as_the_bench_would(setup, begun, [take(reading, forces=["9538"] * 6)])
    )


def micrometres(budget):
    return {line.key: 1000 * float(line.standard_mm) for line in budget.lines if line.standard_mm}


def test_the_budget_of_the_worked_example():
    found = assessed("0.999")
    assert micrometres(found.budget) == pytest.approx(BY_HAND, rel=0.01)
    certainty = found.verdict.certainty
    assert certainty.complete
    assert 0 <= float(certainty.expanded_mm) - 2 * U_MM < 0.0001
    assert float(certainty.chance) == pytest.approx((1 + math.erf(0.002 / U_MM / ROOT_2)) / 2, 1e-3)
    assert found.verdict.outcome == "pass"


def test_an_input_that_is_not_known_is_named():
    found = assessed(devices=["indicator"], uncertainty=None)
    assert [line.key for line in found.budget.unknown] == [
        "force_sensor",
        "thermometer",
        "repeatability",
    ]
    assert micrometres(found.budget)["resolution"] == pytest.approx(ROOT_2 / ROOT_12)
    assert (found.verdict.outcome, found.verdict.expanded_mm) == ("pass", None)


def test_only_the_greatest_of_resolution_and_the_studies_counts():
    fine, coarse = (Uncertainty(study="s", value_mm=Decimal(mm)) for mm in ("0.0004", "0.002"))
    assert "repeatability" not in micrometres(assessed(uncertainty=fine).budget)
    lines = micrometres(assessed(scatter=coarse).budget)
    assert (lines["repeatability"], "resolution" in lines) == (2, False)


def test_a_bronze_bush_expands_unlike_its_block():
    bronze = {"part": {"material": "copper", "steel_thickness_mm": None}}
    setup = set_up(examples.recipe(**bronze), examples.tooling())
    lines = micrometres(budget_of(setup, (None, None), Temperatures(block_c=25, part_c=25)))
    assert lines["expansion"] == pytest.approx(5 * 6.5e-3 * HALF_PI * 34 / ROOT_3)


# 1.645 u is 0.0032, and Δz is the reading less 1.001.
@pytest.mark.parametrize(
    ("reading", "reasons"),
    [
        ("0.997", []),
        ("0.998", ["not_proven"]),
        ("1.002", ["above_upper_limit"]),
        ("0.940", []),
        ("0.939", ["not_proven"]),
    ],
)
def test_the_rule_of_iso_14253_1(reading, reasons):
    assert 0.003 < 1.645 * U_MM < 0.004
    verdict = assessed(reading, recipe={"decision_rule": "iso14253-1"}).verdict
    assert (verdict.outcome, codes(verdict.reasons)) == ("fail" if reasons else "pass", reasons)


def test_it_passes_nothing_on_a_budget_with_a_gap_but_lets_a_study_fill_it():
    proof = {"recipe": {"decision_rule": "iso14253-1"}, "uncertainty": None}
    assert codes(assessed(**proof).verdict.reasons) == ["budget_incomplete"]
    assert assessed(**proof, kind=Kind.STUDY).verdict.outcome == "pass"


@pytest.mark.parametrize(
    ("name", "more"), [("30A34x30-rings", {}), (examples.RECIPE_ID, {"guard_band": True})]
)
def test_a_rule_that_cannot_be_kept_is_refused(name, more):
    with pytest.raises(InputError, match="decision_rule"):
        changed(name, decision_rule="iso14253-1", **more)


@pytest.mark.parametrize("name", RECIPES)
def test_every_method_that_reads_a_gauge_can_have_a_whole_budget(name):
    plan = set_up(DOCUMENTS[name]).plan
    plan = plan.before_additions or plan  # A recipe's own characteristics have none.
    assert bool(METHODS[CONTENT[name]["method"]].influences) == bool(plan.part.reads)
    if not plan.part.reads:
        return
    stated = {"temperature_difference_c": 1, "yield_mm": "0.05"}
    fitted = [device(kind, **({"indicator": at} if at else {})) for kind, at in posts_of(plan)]
    tooling = changed(tooling_for(name), uncertainty_mm="0.001")
    setup = set_up(changed(name, uncertainty=stated), tooling, devices=fitted)
    assert budget_of(setup, (None, STUDY)).unknown == []
    assert {"master", "repeatability"} < {
        line.key for line in budget_of(set_up(DOCUMENTS[name]), (None, None)).unknown
    }


@pytest.mark.parametrize(
    ("name", "indicators", "per_kelvin_um"),
    [
        ("shell-64-crush-b", [1, 1], 11.5e-3 * HALF_PI * 64),
        ("200A205x100-S3", [1 / math.pi], 11.5e-3 * 205),
    ],
)
def test_the_sensitivities_of_other_methods(name, indicators, per_kelvin_um):
    recipe = changed(name, uncertainty={"temperature_difference_c": 1})
    posts = posts_of(set_up(recipe).plan)
    fitted = [device(kind, indicator=at) for kind, at in posts if at]
    lines = micrometres(budget_of(set_up(recipe, devices=fitted), (None, None)))
    read = [each for key, each in lines.items() if key.startswith("indicator")]
    assert read == pytest.approx([gain * 1.5 * ROOT_2 / ROOT_3 for gain in indicators])
    assert lines["temperature"] == pytest.approx(per_kelvin_um / ROOT_3, rel=0.01)


@pytest.mark.parametrize("bench", BENCHES)
def test_the_truth_lies_within_u(bench):
    assert 0.93 <= share_within_u(bench, 400) <= 0.99
