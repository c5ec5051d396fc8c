"""Fitting a list from a stock, against trying every way."""

from collections import Counter
from decimal import Decimal
from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station.assembly import fit_shells, list_positions, parse_stock, shipped_schemes
from station.model import InputError

SCHEME = shipped_schemes()["iso13778-5"]
# Tables 6 and 7 of ISO 13778: the least wall in µm, and the pairs by housing less journal grade.
WALLS = {"A": 1972, "B": 1978, "C": 1984}
PAIRS = {-2: ["AA"], -1: ["AB"], 0: ["BB", "AC"], 1: ["BC"], 2: ["CC"]}


def fit(microns, stock, any_pair=False):
    housings = [50 + Decimal(housing) / 1000 for housing, _ in microns]
    journals = [46 + Decimal(journal) / 1000 for _, journal in microns]
    return fit_shells(SCHEME, list_positions(housings, journals), stock, any_pair)


def pairs(found):
    return [each.pairing and "".join(each.pairing.shells) for each in found.positions]


def allowed(housing, journal, any_pair):
    if not any_pair:
        return PAIRS[max(housing - 1, 0) // 6 - max(journal - 1, 0) // 6]
    every = combinations_with_replacement(WALLS, 2)
    return [a + b for a, b in every if 38 <= 4000 + housing - journal - WALLS[a] - WALLS[b] <= 50]


def lacking(chosen, stock):
    return (Counter("".join(chosen)) - Counter(stock)).total()


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 18), st.integers(0, 18)), min_size=1, max_size=5),
    st.fixed_dictionaries(dict.fromkeys(WALLS, st.integers(0, 4))),
    st.booleans(),
)
def test_no_other_way_fits_more_or_is_short_of_less(microns, stock, any_pair):
    options = [allowed(*sizes, any_pair) for sizes in microns]
    ways = [way for way in product(*([*each, ""] for each in options)) if not lacking(way, stock)]
    found = fit(microns, stock, any_pair)
    assert tuple(pair or "" for pair in pairs(found)) in ways
    assert found.fitted == max(sum(map(bool, way)) for way in ways)
    assert sum(found.short.values()) == min(lacking(way, stock) for way in product(*options))
    assert fit(microns, Counter(stock) + Counter(found.short), any_pair).unfitted == 0


def test_taking_the_first_pair_in_turn_would_fit_one_fewer():
    found = fit([(3, 3), (3, 9)], {"A": 2, "B": 2, "C": 1})
    assert (pairs(found), found.left, found.short) == (["AC", "AB"], {"A": 0, "B": 1, "C": 0}, {})


def test_a_shortage_completes_the_fit_shown_or_says_that_it_does_not():
    found = fit([(3, 3), (3, 9), (15, 3)], {"A": 2, "B": 2, "C": 1})
    assert (pairs(found), found.short, found.refit) == (["AC", "AB", None], {"C": 2}, False)
    found = fit([(3, 3), (9, 3), (9, 3)], {"A": 1, "B": 2})
    assert (pairs(found), found.short, found.refit) == (["BB", None, None], {"C": 3}, True)


def test_the_first_named_pair_is_preferred():
    assert pairs(fit([(3, 3)] * 3, {"A": 9, "B": 4, "C": 9})) == ["BB", "BB", "AC"]
    assert fit([(3, 3)], {}).short == {"B": 2}


def test_any_pair_uses_the_measured_sizes():
    stock = {"A": 1, "B": 1}
    assert (pairs(fit([(0, 6)], stock)), pairs(fit([(0, 6)], stock, True))) == ([None], ["AB"])


def test_the_longest_list():
    found = fit([(3, 3), (3, 9)] * 5000, {"A": 9000, "B": 5000, "C": 4000})
    assert (found.fitted, sum(found.short.values())) == (9000, 2000)
    with pytest.raises(InputError, match="1 to 10000"):
        fit([(3, 3)] * 10_001, {})


def test_a_position_outside_the_scheme_is_named():
    with pytest.raises(InputError, match=r"^2: housing: 50\.019 mm is outside"):
        fit([(3, 3), (19, 3)], {})


@pytest.mark.parametrize("text", ["", "A", "A=-1", "A=1.5", "A=1,A=2", "A=1,5", "Z=1"])
def test_a_bad_stock_is_refused(text):
    with pytest.raises(InputError, match=r"like A=10,B=4|no grade Z"):
        parse_stock(text, SCHEME)
