from dataclasses import astuple

import pytest

from station.statistics import (
    Baseline,
    Problem,
    StatisticsError,
    broken_rules,
    estimate,
    is_stable,
    location_chart,
    p_chart,
    spread_chart,
)

UNIT = Baseline(0, 1)


@pytest.mark.parametrize(
    ("size", "d2", "d3", "c4"),
    [(2, 1.128, 0.853, 0.7979), (5, 2.326, 0.864, 0.9400), (25, 3.931, 0.708, 0.9896)],
)
def test_constants_are_those_of_the_printed_tables(size, d2, d3, c4):
    [r], [s] = (spread_chart([range(size)], UNIT, spread) for spread in ("range", "deviation"))
    assert (r.centre, round(r.sigma, 3), round(s.centre, 4)) == (d2, d3, c4)
    assert r.lower == pytest.approx(max(0, d2 - 3 * d3), abs=0.002)


def test_a_subgroup_of_one_has_wider_limits_and_no_range():
    groups = [[1, 2, 3, 4], [10]]
    assert astuple(estimate(groups)) == pytest.approx((4, 3 / 2.059))
    assert [point.upper for point in location_chart(groups, UNIT)] == [1.5, 3]
    assert spread_chart(groups, UNIT, "range")[1] is None


def test_individuals_use_the_moving_range():
    groups = [[1], [4], [3]]
    assert estimate(groups, "deviation").sigma == pytest.approx(2 / 1.128)
    assert [p and p.value for p in spread_chart(groups, UNIT, "deviation")] == [None, 3, 1]


@pytest.mark.parametrize(
    ("groups", "problem"),
    [([], Problem.TOO_FEW), ([[1]], Problem.TOO_FEW), ([[0.1] * 3] * 7, Problem.NO_SPREAD)],
)
def test_no_baseline(groups, problem):
    with pytest.raises(StatisticsError) as raised:
        estimate(groups, "deviation")
    assert raised.value.problem is problem


def test_p_limits_follow_the_size_and_stay_within_0_and_1():
    large, small = p_chart([10, 1], [100, 1], 0.2)
    assert astuple(large) == pytest.approx((0.1, 0.2, 0.08, 0.32, 0.04))
    assert (small.lower, small.upper) == (0, 1)


def test_after_a_baseline_without_fails_only_a_fail_signals():
    points = p_chart([0] * 20 + [1], [50] * 21, 0)
    assert broken_rules(points, range(1, 9)) == [()] * 20 + [(1,)]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("rule", "values"),
    [
        (1, [3, 3.1]),
        (2, [1] * 8 + [0] + [0.1] * 9),
        (3, [0, 1, 2, 2, 3, 4, 5, 6, 7]),
        (4, [0, 1] * 7),
        (5, [2.1, -2.1, 2, 2.1, 0, 2.1]),
        (6, [1.1, 1.1, 0, 1.1, 1.1]),
        (7, [1.1] + [0.5] * 15),
        (8, [1.1] * 8 + [-1.1]),
    ],
)
def test_a_rule_breaks_on_the_point_that_completes_it(rule, values, side):
    points = location_chart([[side * value] for value in values], UNIT)
    assert broken_rules(points, [rule]) == [()] * (len(values) - 1) + [(rule,)]


def test_a_point_back_near_the_centre_completes_nothing():
    assert broken_rules(location_chart([[2.5], [2.5], [0]], UNIT), [5]) == [(), (5,), ()]


@pytest.mark.parametrize(
    ("points", "beyond", "stable"), [(1000, 6, True), (1000, 7, False), (100, 2, False)]
)
def test_a_long_chart_may_have_as_many_points_out_as_chance_gives(points, beyond, stable):
    """Of 1,000 points, 6 or more are out by chance in 5.6 % of charts, and 7 in 2.0 %."""
    groups = [[-1.0, 1.0]] * (points - beyond) + [[9.0, 11.0]] * beyond
    assert is_stable(groups) is stable
