"""What an inspection plan may say, and what its formulas give."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.methods import admit_recipe, set_up
from station.model import InputError

A, B = ({"name": name, "label": name, "lower": 0, "upper": 9} for name in "ab")


def plan_of(*characteristics):
    content = {"id": "p", "method": "inspection", "characteristics": list(characteristics)}
    return set_up(admit_recipe(content))


def worked_out(formula, **taken):
    setup = plan_of(
        A, B | {"points": 2}, {"name": "f", "label": "F", "formula": formula, "upper": 1}
    )
    found = setup.judge({name.replace("_", "."): Decimal(x) for name, x in taken.items()})
    return {figure.key: figure.value for figure in found.figures}["f"]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("a - b", "0.10"),
        ("B − A", "-0.10"),
        ("difference(a; b)", "0.10"),
        ("mean(a, b)", "0.23333"),
        ("least(a, b)", "0.1"),
        ("min(b)", "0.1"),
        ("greatest(a, b)", "0.3"),
        ("range(a,b)", "0.2"),
    ],
)
def test_a_formula_is_exact(formula, value):
    found = worked_out(formula, a="0.300", b_1="0.1", b_2="0.3")
    assert found == Decimal(value)


@given(st.lists(st.decimals(0, 9, places=3), min_size=3, max_size=3), st.decimals(0, 9, places=3))
def test_a_mean_is_never_rounded_onto_the_other_side_of_a_limit(values, limit):
    a, first, second = values
    found, true = (
        worked_out("mean(a, b)", a=a, b_1=first, b_2=second),
        sum(map(Fraction, values)) / 3,
    )
    assert (found < limit, found > limit) == (true < limit, true > limit)
    assert abs(Fraction(found) - true) < Fraction(1, 100_000)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("a + b", "is not a formula"),
        ("a - b - a", "is not a formula"),
        ("mean(a, least(a, b))", "is not a formula"),
        ("print(a)", "is not a formula"),
        ("difference(a)", "is not a formula"),
        ("a - c", "c is no earlier value. There are: a, b"),
        ("a - f", "f is no earlier value"),
        ("a - a", "given twice"),
        ("range(a)", "two values or more"),
    ],
)
def test_only_the_listed_forms_are_formulas(formula, words):
    with pytest.raises(InputError, match=words):
        plan_of(A, B, {"name": "f", "label": "F", "formula": formula, "upper": 1})


@pytest.mark.parametrize(
    ("keys", "lower", "upper"),
    [
        ({"upper": "0,02"}, None, "0.02"),
        ({"lower": 25}, "25", None),
        (
            {"nominal": 34, "upper_deviation": "+0.085", "lower_deviation": "0.045"},
            "34.045",
            "34.085",
        ),
        ({"nominal": 30, "lower_deviation": "-0.2"}, "29.8", "30"),
    ],
)
def test_limits_are_written_as_drawings_have_them(keys, lower, upper):
    [limit] = plan_of({"name": "a", "label": "Bore", "balloon": 12} | keys).plan.limits
    assert (limit.lower, limit.upper) == (lower and Decimal(lower), upper and Decimal(upper))
    assert limit.label == "(12) Bore"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lower": None, "upper": None}, "needs a limit"),
        ({"nominal": 5}, "either lower and upper"),
        ({"lower": 10}, "lower"),
        ({"type": "yes-no"}, "a yes-no has none"),
        ({"formula": "least(a)", "points": 2}, "points"),
        ({"master_mm": 5}, "master_mm"),
        ({"gauge": "hand", "unit": "HB"}, "A gauge gives mm"),
        ({"gauge": "hand", "master_mm": 5}, "another master"),
        ({"formula": "least(a)", "unit": "HB"}, "a is in mm"),
        ({"take": "range"}, "two values or more"),
        ({"points": 21}, "points"),
        ({"name": "a"}, "in use"),
    ],
)
def test_a_row_that_makes_no_sense_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        plan_of(A | {"gauge": "hand"}, B | keys)


def test_a_plan_needs_a_characteristic():
    with pytest.raises(InputError, match="characteristics"):
        plan_of()


def test_the_worse_of_two_run_outs_is_never_taken_from_their_points():
    worst = {"name": "w", "label": "W", "formula": "greatest(a, b)", "upper": "0.01"}
    with pytest.raises(InputError, match=r"w: This would take the points of a.*range\(a\)"):
        plan_of(A | {"points": 2, "take": "range"}, B, worst)
    points = [{"name": name, "label": name, "points": 2} for name in "pq"]
    ranges = [A | {"formula": "range(p)"}, B | {"formula": "range(q)"}]
    taken = {"p.1": Decimal("-0.05"), **dict.fromkeys(("p.2", "q.1", "q.2"), Decimal(0))}
    assert plan_of(*points, *ranges, worst).judge(taken).figures[-1].value == Decimal("0.05")
