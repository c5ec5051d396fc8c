import pytest

from station.reports import explain_problem
from station.statistics import Acceptance, Problem, StatisticsError, gauge_rr, type1

PARTS, OPERATORS = "11112222", "AABBAABB"
# By hand, the mean squares: part 800, operator 0, interaction 32, repeatability 2.
CROSSING = [1, 3, -3, -1, 17, 19, 21, 23]


def variances(result):
    return [sigma**2 for sigma in (result.ev, result.av, result.interaction, result.pv)]


def test_an_interaction_is_kept_and_a_negative_component_is_zero():
    result = gauge_rr(PARTS, OPERATORS, CROSSING)
    assert variances(result) == pytest.approx([2, 0, 15, 192])
    assert (result.pooled, result.ndc, result.anova[0].f) == (False, 4, 25)


def test_a_stricter_threshold_pools_it():
    result = gauge_rr(PARTS, OPERATORS, CROSSING, alpha=0.01)
    assert variances(result) == pytest.approx([8, 0, 0, 198])


def test_one_operator():
    result = gauge_rr("1122", "AAAA", [0, 2, 10, 12])
    assert variances(result) == pytest.approx([2, 0, 0, 49])
    assert (result.interaction_p, result.pooled) == (None, False)


@pytest.mark.parametrize(
    ("tolerance", "acceptance"),
    [(None, "unacceptable"), (82, "unacceptable"), (83, "conditional"), (248, "acceptable")],
)
def test_acceptance(tolerance, acceptance):
    assert gauge_rr(PARTS, OPERATORS, CROSSING, tolerance).acceptance is Acceptance(acceptance)


@pytest.mark.parametrize(
    ("parts", "operators", "values", "words"),
    [
        (PARTS[:7], OPERATORS[:7], CROSSING[:7], "“2” by operator “B” is 1, where most have 2"),
        (PARTS[:6], OPERATORS[:6], CROSSING[:6], "“2” by operator “B” is 0"),
        ("1111", "AABB", [1, 2, 3, 4], "only one part"),
        ("1122", "ABAB", [1, 2, 3, 4], "at least twice"),
        ("111222", "AAAAAA", [0.1] * 3 + [0.7] * 3, "finer step"),
        ("", "", [], "too few"),
    ],
)
def test_a_study_without_a_result_says_why(parts, operators, values, words):
    with pytest.raises(StatisticsError) as raised:
        gauge_rr(parts, operators, values)
    assert words in str(explain_problem(raised.value))


@pytest.mark.parametrize("problem", sorted(set(Problem) - {Problem.UNBALANCED}))
def test_every_problem_has_a_sentence(problem):
    assert str(explain_problem(StatisticsError(problem))).endswith(".")


def test_type1_counts_a_bias_either_way_and_needs_enough_readings():
    few, enough = (type1([9, 11] * pairs + [10], 13, 90) for pairs in (1, 12))
    assert (few.cg, few.cgk, few.bias) == pytest.approx((3, 2, -3))
    assert few.bias_p == pytest.approx(1 - (27 / 29) ** 0.5)
    assert (few.passed, enough.passed) == (False, True)
