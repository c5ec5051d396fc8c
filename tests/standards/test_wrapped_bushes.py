"""The figures printed in ISO 3547-2 and ISO 12307-1."""

from decimal import Decimal

import pytest

from station.standards import Material, OutOfTableError, iso3547, iso12307, reduced_area, round_to

D = Decimal


@pytest.mark.parametrize(("nominal", "expected"), [("20.050", "-0.001"), ("20.062", "-0.020")])
def test_correction_examples(nominal, expected):
    assert iso12307.correction(D(nominal), D("20.052"), D("20.048")) == D(expected)


@pytest.mark.parametrize(
    ("size", "reduction", "factor", "step"),
    [
        ("6", "0.003", 1500, 100),
        ("6.001", "0.006", 3000, 250),
        ("12", "0.006", 3000, 250),
        ("12.001", "0.013", 6000, 500),
        ("80", "0.013", 6000, 500),
        ("80.001", "0.025", 12000, 500),
        ("180", "0.025", 12000, 500),
    ],
)
def test_load_bands(size, reduction, factor, step):
    assert iso3547.LOAD_BANDS[D(size)] == (D(reduction), factor, step)


@pytest.mark.parametrize(
    ("table", "edges"),
    [
        (iso3547.MANDREL_CLEARANCE, {18: 6, 50: 8, 80: 10, 120: 12, 180: 16}),
        (iso12307.WEAR, {80: 5, 150: 7}),
    ],
)
def test_both_sides_of_every_edge(table, edges):
    above = [*list(edges.values())[1:], None]
    for (edge, micrometres), following in zip(edges.items(), above, strict=True):
        assert table[D(edge)] * 1000 == micrometres
        if following:
            assert table[edge + D("0.001")] * 1000 == following
        else:
            with pytest.raises(OutOfTableError, match=f"0 to {edge} mm"):
                table[edge + D("0.001")]


@pytest.mark.parametrize(
    ("load", "percent"),
    [
        (2000, "1.25"),
        (2001, "1"),
        (5000, "1"),
        (5001, "0.75"),
        (10000, "0.75"),
        (10001, "0.5"),
        (60000, "0.5"),
    ],
)
def test_load_tolerance(load, percent):
    assert iso12307.load_tolerance_percent(D(load)) == D(percent)


@pytest.mark.parametrize(("size", "reduction"), [("11.999", "0.006"), ("12", "0.012")])
def test_the_other_elastic_reduction(size, reduction):
    assert iso12307.elastic_reduction(D(size)) == D(reduction)


@pytest.mark.parametrize(
    ("size", "dial", "step"),
    [("80", True, "0.001"), ("80.001", True, "0.005"), ("100", False, "0.001")],
)
def test_scale_value(size, dial, step):
    assert iso12307.scale_value(D(size), dial=dial) == D(step)


@pytest.mark.parametrize(
    ("material", "steel", "lining", "area"),
    [
        ("steel", "2", "0", "60"),
        ("steel-lead", "1.55", "0.45", "46.5"),
        ("steel-tin", "1.55", "0.45", "46.5"),
        ("steel-plastic", "1.55", "0.45", "46.5"),
        ("steel-copper", "1.55", "0.45", "53.25"),
        ("steel-aluminium", "1.55", "0.45", "51"),
        ("copper", "0", "2", "30"),
    ],
)
def test_reduced_area(material, steel, lining, area):
    assert reduced_area(Material(material), D(30), D(steel), D(lining)) == D(area)


@pytest.mark.parametrize(("grooves", "area"), [("10", "60"), ("10.5", "53.7")])
def test_grooves_count_above_a_tenth(grooves, area):
    assert reduced_area(Material.STEEL, D(30), D(2), D(0), D(grooves)) == D(area)


@pytest.mark.parametrize(
    ("value", "rounded"), [("-0.0625", "-0.065"), ("0.0625", "0.065"), ("-0.0624", "-0.060")]
)
def test_halves_round_away_from_zero(value, rounded):
    assert round_to(D(value), D("0.005")) == D(rounded)


def test_a_load_is_never_rounded_to_zero():
    assert iso3547.checking_load(iso3547.LOAD_BANDS[D(20)], D(200)) == 500
