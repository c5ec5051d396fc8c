"""The figures and tables of ISO 3548 and RD 31.55.01.02-80."""

from decimal import Decimal

import pytest

from station.standards import Material, OutOfTableError, iso3548, rd31

D = Decimal
# Each row as the standard prints it, in µm, after the top of its band.
TABLES = [
    (
        iso3548.TOLERANCES,
        [
            (50, 8, None, 300, 30),
            (80, 8, 12, 300, 35),
            (120, 10, 15, 300, 40),
            (160, 15, 22, 400, 45),
            (200, 15, 22, 400, 50),
            (250, 20, 30, 400, 55),
            (315, 20, 30, 500, 60),
            (400, 25, 35, 500, 70),
            (500, 30, 40, 500, 70),
        ],
    ),
    (
        iso3548.FLANGED_WIDTH,
        [
            (50, 50, 120),
            (80, 50, 120),
            (120, 70, 120),
            (160, 70, 200),
            (200, 120, 200),
            (250, 120, 200),
        ],
    ),
    (
        rd31.WALL_TOLERANCE,
        [(80, 8, 12), (120, 10, 15), (180, 15, 22), (315, 20, 30), (400, 25, 35), (500, 30, 40)],
    ),
]


@pytest.mark.parametrize(("table", "rows"), TABLES, ids=["iso3548", "flanged", "rd31"])
def test_both_sides_of_every_edge(table, rows):
    def micrometres(size):
        return [value and value * 1000 for value in table[size]]

    for (edge, *row), following in zip(rows, [*rows[1:], None], strict=True):
        assert micrometres(D(edge)) == row
        if following:
            assert micrometres(edge + D("0.001")) == list(following[1:])
    with pytest.raises(OutOfTableError, match=f"to {rows[-1][0]} mm"):
        table[rows[-1][0] + D("0.001")]


def test_the_marine_table_begins_at_40():
    assert rd31.WALL_TOLERANCE[D(40)].plain == D("0.008")
    with pytest.raises(OutOfTableError, match="40 to 500"):
        rd31.WALL_TOLERANCE[D("39.999")]


@pytest.mark.parametrize(
    ("area", "load"), [("62.4", 6000), ("62.5", 6500), ("1", 500), ("1200", 100_000)]
)
def test_checking_load(area, load):
    assert iso3548.checking_load(D(area)) == load


@pytest.mark.parametrize(("reduction", "wall"), [("0.012", "2.254"), ("0.004", "2.258")])
def test_the_eccentric_bore_of_annex_a(reduction, wall):
    assert D("2.260") - iso3548.wall_reduction(D(reduction), D(45), D(25)) == D(wall)


@pytest.mark.parametrize(
    ("material", "thickness"),
    [("steel-copper", "5.3689"), ("steel-aluminium", "5.3350"), ("steel-tin", "5.2282")],
)
def test_reduced_thickness(material, thickness):
    assert round(rd31.reduced_thickness(Material(material), D(5), D(1)), 4) == D(thickness)


@pytest.mark.parametrize(
    ("bearing", "material", "shares"),
    [
        ("small-end", "steel-tin", "0.0007 0.0009"),
        ("big-end", "steel-tin", "0.0007 0.0009"),
        ("main", "steel-tin", "0.0009 0.0011"),
        ("small-end", "steel-copper", "0.0009 0.0011"),
        ("big-end", "steel-copper", "0.0009 0.0011"),
        ("main", "steel-copper", "0.0011 0.0013"),
        ("big-end", "steel-aluminium", "0.00075 0.0015"),
        ("main", "steel-aluminium", "0.00075 0.0015"),
    ],
)
def test_oil_clearance(bearing, material, shares):
    assert rd31.oil_clearance_shares(bearing, Material(material)) == tuple(map(D, shares.split()))
