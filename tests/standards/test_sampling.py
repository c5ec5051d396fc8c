"""Against the published cells of ISO 2859-1, and scipy's distributions."""

import json
from decimal import Decimal
from itertools import product
from math import ceil

import pytest
from scipy.stats import binom, hypergeom

from station.cli._calculators._sample import sample
from station.model import InputError, Sampling, validated
from station.standards.iso2859 import (
    AQLS,
    Severity,
    code_letter,
    next_severity,
    single_plan,
    zero_defect_plan,
)


@pytest.mark.parametrize(
    ("quantity", "level", "letter"),
    [(8, "II", "A"), (9, "II", "B"), (1200, "II", "J"), (1201, "II", "K"), (500_001, "III", "R")],
)
def test_code_letters(quantity, level, letter):
    assert code_letter(quantity, level) == letter


@pytest.mark.parametrize(
    ("quantity", "level", "aql", "tightened", "plan"),
    [
        (1000, "II", "1.0", False, (80, 2)),
        (1000, "II", "1.0", True, (80, 1)),
        (2000, "II", "0.15", False, (80, 0)),
        (200, "II", "0.65", False, (20, 0)),
        (200, "II", "1.0", False, (50, 1)),
        (50, "S-1", "10", False, (5, 1)),
        (50, "S-1", "10", True, (8, 1)),
        (5000, "II", "10", False, (125, 21)),
        (600_000, "III", "0.010", False, (1250, 0)),
        (600_000, "III", "0.015", False, (800, 0)),
        (600_000, "III", "0.015", True, (1250, 0)),
        (600_000, "III", "0.025", True, (3150, 1)),
        (10, "II", "0.65", False, (10, 0)),
    ],
)
def test_single_plans(quantity, level, aql, tightened, plan):
    assert single_plan(quantity, Decimal(aql), level, tightened=tightened) == plan


def test_every_normal_plan_usually_accepts_a_lot_at_its_aql():
    lots = (8, 15, 25, 50, 90, 150, 280, 500, 1200, 3200, 10**4, 35_000, 150_000, 500_000, 10**6)
    for quantity, level, aql in product(lots, ("S-1", "II", "III"), AQLS):
        size, accept = single_plan(quantity, aql, level)
        assert binom.cdf(accept, size, float(aql) / 100) > 0.87, (quantity, level, aql)


@pytest.mark.parametrize(
    ("quantity", "share", "risk", "size"),
    [(1000, 5, 10, 44), (10**7, 10, 10, 22), (10**7, 5, 5, 59), (10**7, 1, 5, 299), (10, 1, 10, 9)],
)
def test_zero_defect_plans(quantity, share, risk, size):
    assert zero_defect_plan(quantity, Decimal(share), Decimal(risk)) == (size, 0)


@pytest.mark.parametrize("quantity", [1, 7, 33, 217, 4999])
def test_a_zero_defect_sample_is_the_least(quantity):
    size, _ = zero_defect_plan(quantity, Decimal(3), Decimal(5))
    unnoticed = hypergeom.pmf(0, quantity, ceil(quantity * 3 / 100), [size - 1, size])
    assert unnoticed[0] > 0.05 >= unnoticed[1]


@pytest.mark.parametrize(
    ("severity", "lots", "then"),
    [
        ("normal", "-+++-", "tightened"),
        ("normal", "-++++-", "normal"),
        ("tightened", "-++++", "tightened"),
        ("tightened", "-+++++", "normal"),
        ("tightened", "--+-+-", "tightened"),
        ("tightened", "--+-+-++++-", "stopped"),
    ],
)
def test_switching(severity, lots, then):
    assert next_severity(Severity(severity), [lot == "+" for lot in lots]) == then


@pytest.mark.parametrize(
    ("keys", "refusal"),
    [
        ({"aql": 2}, "Choose one of 0.010"),
        ({"level": "II"}, "Give limiting_percent"),
        ({"aql": 1, "risk_percent": 5}, "Give limiting_percent"),
        ({"limiting_percent": 100}, "less than 100"),
    ],
)
def test_a_plan_that_is_none_is_refused(keys, refusal):
    with pytest.raises(InputError, match=refusal):
        validated(Sampling, keys)


def test_the_command(capsys):
    sample("1 000", aql="1,0", level="ii", tightened=True, json=True)
    assert json.loads(capsys.readouterr().out) == {"sample": 80, "accept": 1, "reject": 2}
    sample("1000", limiting_percent="5")
    assert "measure 44 of 1000" in capsys.readouterr().out
    with pytest.raises(InputError, match="in digits"):
        sample("1,000", aql="1")
