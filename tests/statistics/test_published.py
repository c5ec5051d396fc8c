"""Published results. The data belong to their publishers, so the project does not hold them."""

import csv
from pathlib import Path

import pytest

from station import statistics

DATA = Path(__file__).parents[3] / "shared" / "statistics" / "data"

pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason=f"no published data sets in {DATA}")


def rows(name):
    return list(csv.DictReader((DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def column(name, field="value"):
    return [float(row[field]) for row in rows(name)]


@pytest.fixture
def rings():
    diameters = column("pistonrings", "diameter")
    return [diameters[start : start + 5] for start in range(0, 200, 5)]


def test_piston_rings_limits(rings):
    baseline = statistics.estimate(rings[:25])
    point = statistics.location_chart(rings, baseline)[-1]
    assert (baseline.centre, point.lower, point.upper) == pytest.approx(
        (74.00118, 73.98805, 74.0143), abs=5e-6
    )
    assert baseline.sigma == pytest.approx(0.009785, abs=5e-7)
    assert statistics.spread_chart(rings, baseline, "range")[0].upper == pytest.approx(
        0.048125, abs=5e-7
    )
    by_s = statistics.estimate(rings[:25], "deviation")
    assert statistics.spread_chart(rings, by_s, "deviation")[0].upper == pytest.approx(
        0.019302, abs=5e-7
    )


def test_piston_rings_out_of_control(rings):
    points = statistics.location_chart(rings, statistics.estimate(rings[:25]))
    broken = statistics.broken_rules(points, [1])
    assert [sample for sample, rules in enumerate(broken, 1) if rules] == [37, 38, 39]


def test_piston_rings_capability(rings):
    result = statistics.capability(rings[:25], 73.95, 74.05)
    assert (result.cp.value, result.cpk.value) == pytest.approx((1.70, 1.66), abs=0.005)
    assert result.warnings == ()


def test_aiag_gauge_rr():
    parts, operators = ([row[name] for row in rows("grr_aiag")] for name in ("part", "operator"))
    result = statistics.gauge_rr(parts, operators, column("grr_aiag"))
    assert (result.ev, result.av, result.pv) == pytest.approx(
        (0.199933, 0.226838, 1.042327), abs=1e-6
    )
    assert result.grr == pytest.approx(0.30237, abs=5e-6)
    assert (round(result.percent_grr, 2), result.ndc, result.pooled) == (27.86, 4, True)


def test_jasp_type1():
    result = statistics.type1(column("type1_jasp"), -4, 15)
    assert (result.cg, result.cgk) == pytest.approx((1.19, 1.15), abs=0.005)
    assert result.bias == pytest.approx(0.054)


def test_nist_flow_rate():
    groups = [[value] for value in column("imr_nist_flowrate", "flowrate")]
    point = statistics.location_chart(groups, statistics.estimate(groups))[0]
    assert (point.centre, point.lower, point.upper) == pytest.approx(
        (50.81, 45.8159, 55.8041), abs=5e-5
    )


@pytest.mark.parametrize("name", ["mavro", "michelso", "numacc4"])
def test_nist_certified(name):
    [certified] = (row for row in rows("nist_certified") if row["dataset"] == name)
    result = statistics.capability([[value] for value in column(f"nist_{name}")], None, None)
    assert result.n == int(certified["n"])
    assert result.mean == pytest.approx(float(certified["mean"]), rel=1e-14)
    assert result.sigma_overall == pytest.approx(float(certified["sd"]), rel=1e-8)


def test_linearity_of_the_aiag_manual():
    found = statistics.linearity(column("linearity_aiag", "reference"), column("linearity_aiag"))
    assert (found.slope, found.intercept) == pytest.approx((-0.131667, 0.736667), abs=5e-7)
    assert (found.r_squared, found.s) == pytest.approx((0.7143, 0.23954), abs=5e-5)
    assert (round(found.t_slope, 2), found.passed) == (-12.04, False)
