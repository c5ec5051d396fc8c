"""Linearity, attribute agreement and stability, from files whose results are worked by hand."""

import json
import random

import pytest
from scipy import stats

from station import statistics
from station.statistics._attribute import kappa
from tests.support.processes import command


@pytest.fixture
def study(tmp_path):
    def run(kind, header, rows, *more):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "data.csv").write_text("\n".join(lines), encoding="utf-8")
        result = command("study", kind, "data.csv", "--json", *more, cwd=tmp_path)
        return json.loads(result.stdout) if result.stdout else result.stderr

    return run


@pytest.mark.parametrize(
    ("slope", "offset", "passed"), [(0, 0, True), (0.01, 0, False), (0, 0.02, False)]
)
def test_linearity(study, slope, offset, passed):
    errors = (-0.02, -0.01, 0, 0.01, 0.02) * 2
    rows = [(x, round(x + slope * x + offset + e, 4)) for x in range(30, 35) for e in errors]
    found = study("linearity", "reference,value", rows)
    assert (found["slope"], found["intercept"]) == pytest.approx((slope, offset), abs=1e-9)
    biases = [each["bias"] for each in found["biases"]]
    assert biases == pytest.approx([slope * x + offset for x in range(30, 35)], abs=1e-9)
    assert found["passed"] is passed


def test_the_tests_of_linearity_agree_with_scipy():
    chance = random.Random(1)
    references = [x for x in (2, 4, 6, 8, 10) for _ in range(12)]
    biases = [chance.gauss(0.004 * x, 0.05) for x in references]
    found = statistics.linearity(
        references, [x + b for x, b in zip(references, biases, strict=True)]
    )
    line, first = stats.linregress(references, biases), stats.ttest_1samp(biases[:12], 0)
    assert (found.p_slope, found.biases[0].p) == pytest.approx((line.pvalue, first.pvalue))
    assert found.t_intercept == pytest.approx(line.intercept / line.intercept_stderr)


def test_kappa_of_a_known_table():
    table = {(False, False): 44, (False, True): 6, (True, False): 3, (True, True): 97}
    pairs = [pair for pair, count in table.items() for _ in range(count)]
    assert kappa(pairs) == pytest.approx(0.8629, abs=5e-5)


def test_attribute_agreement(study):
    """Parts 0 to 9 are bad. B passes two of them once, and fails one good part once."""
    slips = {(0, 1), (1, 2), (20, 0)}
    rows = [
        (part, who, int((part >= 10) != (who == "B" and (part, trial) in slips)), int(part >= 10))
        for part in range(30)
        for who in "AB"
        for trial in range(3)
    ]
    found = study("attribute", "part,operator,value,reference", rows)
    keys = ("kappa", "effectiveness", "miss_rate", "false_alarm_rate")
    a, b = ([each[key] for key in keys] for each in found["appraisers"])
    by_chance = (60 * 61 + 30 * 29) / 90**2
    assert a == [1, 1, 0, 0]
    assert b == pytest.approx([(87 / 90 - by_chance) / (1 - by_chance), 0.9, 2 / 30, 1 / 60])
    assert found["passed"] is False


@pytest.mark.parametrize(
    ("kind", "header", "rows", "cause"),
    [
        ("attribute", "part,operator,value", [(1, "A", 1), (2, "A", 7)], "is no decision"),
        (
            "attribute",
            "part,operator,value",
            [(1, "A", 1), (2, "A", 1)] * 2,
            "all good, or all bad",
        ),
        ("linearity", "reference,value", [(2, 2.1), (2, 1.9), (2, 2)], "only one reference"),
    ],
)
def test_a_study_that_shows_nothing_is_refused(study, kind, header, rows, cause):
    assert cause in study(kind, header, rows)


@pytest.mark.parametrize(("drift", "passed"), [(0, True), (0.001, False)])
def test_stability(study, drift, passed):
    rows = [[round(10 + (0.002, -0.001, 0.001, -0.002)[n % 4] + drift * n, 4)] for n in range(24)]
    assert study("stability", "value", rows)["passed"] is passed


def test_a_gauge_whose_step_is_a_tenth_of_the_tolerance_is_not_capable(study):
    rows = [["10.000"]] * 24 + [["10.001"]]
    found = study("type1", "value", rows, "--reference", "10", "--tolerance", "0.010")
    assert (round(found["cg"], 2), found["passed"]) == (1.67, False)


def test_a_bowed_gauge_is_not_linear(study):
    bow = dict(zip(range(30, 35), (0.02, -0.01, -0.02, -0.01, 0.02), strict=True))
    rows = [
        (x, round(x + bias + 0.001 * (-1) ** n, 3)) for x, bias in bow.items() for n in range(10)
    ]
    assert study("linearity", "reference,value", rows)["passed"] is False


@pytest.mark.parametrize(("last", "passed"), [("10.001", True), ("10.500", False)])
def test_one_jump_is_not_taken_for_the_step_of_the_gauge(study, last, passed):
    assert study("stability", "value", [["10.000"]] * 24 + [[last]])["passed"] is passed
