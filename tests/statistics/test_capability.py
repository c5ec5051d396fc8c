import json
from dataclasses import asdict
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from station.statistics import Caveat, capability

BELL = [NormalDist().inv_cdf((i * 377 % 1000 + 0.5) / 1000) for i in range(1000)]


def singly(values):
    return [[value] for value in values]


@pytest.mark.parametrize(("lower", "upper", "room"), [(-4, None, 6), (None, 5, 3), (3, None, -1)])
def test_one_limit(lower, upper, room):
    result = capability(singly([1, 2, 3]), lower, upper)
    assert (result.cp, result.pp) == (None, None)
    assert (result.cpk.value, result.ppk.value) == pytest.approx((room * 1.128 / 3, room / 3))
    assert result.warnings == (Caveat.TOO_FEW, Caveat.ONE_SIDED)


@pytest.mark.parametrize(
    ("values", "mean", "sigma"),
    [
        ([10000001, 10000003, 10000002], 10000002, 1),
        *(([x + 0.2] + [x + 0.1, x + 0.3] * 500, x + 0.2, 0.1) for x in (1, 1e6, 1e7)),
    ],
)
def test_nist_numacc_sets_built_from_their_definition(values, mean, sigma):
    result = capability(singly(values), None, None)
    assert result.mean == pytest.approx(mean, rel=1e-14)
    assert result.sigma_overall == pytest.approx(sigma, rel=1e-8)


def test_constant_data():
    result = capability(singly([0.1] * 49), 0, 1)
    assert (result.mean, result.cpk, result.ppk) == (0.1, None, None)
    assert result.warnings == (Caveat.NO_SPREAD,)


def test_a_coarse_gauge():
    assert Caveat.TOO_COARSE in capability(singly(round(x / 3) for x in BELL), -5, 5).warnings


def test_skew_is_not_normal_but_rounding_is():
    assert capability(singly(round(2 * x) for x in BELL), -9, 9).warnings == ()
    assert capability(singly(np.exp(BELL).tolist()), 0, 9).warnings == (Caveat.NOT_NORMAL,)


def test_the_normality_statistic_is_scipys():
    values = np.exp(BELL[:40]).tolist()
    expected = stats.anderson(values, method="interpolate").statistic
    assert capability(singly(values), 0, 9).normality.statistic == pytest.approx(expected)


@pytest.mark.parametrize(("size", "spread"), [(1, "range"), (5, "range"), (5, "deviation")])
def test_intervals_hold_the_truth_95_times_in_100(size, spread):
    lots = np.random.default_rng(1).normal(size=(800, 50 // size, size)).tolist()
    results = [capability(lot, -3, 6, spread) for lot in lots]
    for name, truth in {"cp": 1.5, "cpk": 1, "pp": 1.5, "ppk": 1}.items():
        indices = [getattr(result, name) for result in results]
        assert 0.925 < np.mean([index.low < truth < index.high for index in indices]) < 0.975


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(st.integers(-9, 9), min_size=1, max_size=4), min_size=1))
def test_every_figure_is_finite_or_has_a_reason(micrometres):
    result = capability([[um / 1000 for um in group] for group in micrometres], -0.01, 0.01)
    json.dumps(asdict(result), allow_nan=False)
    assert result.cp or result.n == 1 or Caveat.NO_SPREAD in result.warnings
